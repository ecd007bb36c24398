const SRC = '^projects/ngx-signal-store/src';

/** The folders of the main entry point, lowest first, each with those that it may import. */
const LAYERS = {
  utils: [],
  diff: ['utils'],
  codec: ['utils'],
  storage: ['utils'],
  core: ['utils', 'diff'],
  places: ['utils', 'diff', 'core'],
  logout: ['utils', 'core'],
  sources: ['utils', 'core', 'logout'],
  pending: ['utils', 'diff', 'core', 'places', 'logout'],
  overlay: ['utils', 'diff', 'core', 'logout', 'pending'],
  stores: ['utils', 'diff', 'storage', 'core', 'places', 'logout', 'sources'],
  collections: ['utils', 'diff', 'core', 'places', 'logout', 'pending', 'stores'],
  views: ['utils', 'diff', 'places', 'collections'],
  history: ['utils', 'diff', 'core', 'places', 'logout', 'pending'],
  drafts: ['utils', 'diff', 'core', 'places', 'logout', 'pending', 'overlay', 'collections'],
  tasks: ['utils', 'core', 'sources', 'logout', 'pending'],
  events: ['utils', 'codec', 'core', 'sources', 'logout'],
  persistence: [
    'utils',
    'diff',
    'codec',
    'storage',
    'core',
    'places',
    'logout',
    'pending',
    'stores',
  ],
  replies: [
    'utils',
    'diff',
    'core',
    'places',
    'logout',
    'pending',
    'overlay',
    'collections',
    'persistence',
  ],
  devtools: ['utils', 'diff', 'codec', 'core', 'places', 'sources', 'pending', 'stores'],
  setup: ['utils', 'storage', 'core', 'places', 'logout', 'stores', 'persistence', 'devtools'],
};

const rule = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    rule('no-cycle', {}, { circular: true }),
    ...Object.entries(LAYERS).map(([folder, allowed]) =>
      rule(
        `layers-${folder}`,
        { path: `${SRC}/${folder}/` },
        { path: '^projects/', pathNot: `${SRC}/(${[folder, ...allowed].join('|')})/` },
      ),
    ),
    rule(
      'every-folder-has-a-layer',
      { path: `${SRC}/[^/]+/`, pathNot: `${SRC}/(${Object.keys(LAYERS).join('|')})/` },
      {},
    ),
    rule('diff-is-pure', { path: `${SRC}/diff/` }, { path: 'node_modules', reachable: true }),
    rule(
      'main-entry-needs-only-angular-and-rxjs',
      { path: `${SRC}/` },
      { path: 'node_modules', pathNot: 'node_modules/(@angular/core|rxjs)/' },
    ),
    rule(
      'entry-points-import-the-package',
      { path: '^projects/', pathNot: `${SRC}/` },
      { path: `${SRC}/`, pathNot: 'public-api' },
    ),
  ],
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default'] },
    doNotFollow: 'node_modules',
    exclude: '\\.spec\\.ts$|spec-support|schematics',
  },
};
