import { build } from 'esbuild';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ROOT } from './shell.mjs';

/** The check fails if a bundle has more gzipped bytes than its `limit`. The last one has every feature. */
const BUNDLES = [
  { names: ['SignalStore'], limit: 5060 },
  { names: ['SignalStore', 'provideStores', 'withDevtools'], limit: 5600 },
  { names: ['SignalStore', 'provideStores', 'withDevtools', 'withPersistence'], limit: 20250 },
  { names: ['SignalStore', 'provideSignalStore'], limit: 24300 },
];

/** Each feature, with a text that only its code contains. */
const FEATURES = {
  ArrayStore: 'pushAll',
  EntityStore: 'duplicate-id',
  RecordStore: 'remove ${',
  StoreRegistry: 'loggedOut$',
  cookieStorage: 'samesite',
  lens: '"lens"',
  draftOf: 'draft of',
  liveView: 'trimLog',
  logPlugin: 'console.log',
  outbox: 'Retry-After',
  pathChanges: '==="*"',
  provideStoreMonitor: 'asObservable',
  relayEvents: 'maxQueue',
  task: 'exhaust',
  undoHistory: 'canUndo',
};

/** @type {(suffix?: string) => string} */
const bundleOf = (suffix = '') => `./dist/ngx-signal-store/fesm2022/ngx-signal-store${suffix}.mjs`;

/** The entry point of each name that is not in the main one. */
const ENTRY_POINTS = { outbox: '-offline', idbJournal: '-idb' };

/**
 * The minified code that importing some names puts into an app's initial chunks, Angular and RxJS aside.
 * @type {(names: string[]) => Promise<string>}
 */
async function initialCode(names) {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: names
        .map((name) => `export { ${name} } from '${bundleOf(ENTRY_POINTS[name])}';`)
        .join(''),
      resolveDir: ROOT,
    },
    alias: { 'ngx-signal-store': bundleOf(), 'ngx-signal-store/idb': bundleOf('-idb') },
    absWorkingDir: ROOT,
    external: ['@angular/*', 'rxjs', 'rxjs/*'],
    define: { ngDevMode: 'false' },
    format: 'esm',
    target: 'es2022',
    outdir: 'out',
    bundle: true,
    splitting: true,
    minify: true,
    metafile: true,
    write: false,
  });
  const [entry, { imports }] = Object.entries(metafile.outputs).find(
    ([, { entryPoint }]) => entryPoint === '<stdin>',
  );
  const initial = [
    entry,
    ...imports
      .filter(({ kind, external }) => kind === 'import-statement' && !external)
      .map(({ path }) => path),
  ];
  const code = outputFiles
    .filter(({ path }) => initial.some((file) => basename(file) === basename(path)))
    .map(({ text }) => text)
    .join('');
  // esbuild keeps unused imports of external modules, which an app's bundle does not contain.
  return code.replace(/import\s*(\{[^}]*\}|\*\s*as \w+)\s*from\s*"(@angular|rxjs)[^"]*";/g, '');
}

/** @type {(code: string) => number} */
const bytes = (code) => gzipSync(code, { level: 9 }).length;
/** @type {(message: string) => void} */
const fail = (message) => {
  console.error(message);
  process.exitCode = 1;
};

let base = '';
for (const { names, limit } of BUNDLES) {
  const size = bytes((base = await initialCode(names)));
  console.log(`${names.join(' + ')}: ${size} bytes`);
  if (size > limit) fail(`It is over its limit of ${limit}, by ${size - limit} bytes.`);
}
for (const [name, mark] of Object.entries(FEATURES)) {
  const code = await initialCode([...BUNDLES.at(-1).names, name]);
  console.log(`${name}: +${bytes(code) - bytes(base)} bytes`);
  if (base.includes(mark)) fail(`${name} is in the bundle of an app that does not import it.`);
  if (code.includes('debugName')) fail(`A production build with ${name} has debug names.`);
  if (!code.includes(mark)) fail(`The mark of ${name} is out of date.`);
}

const offlineApp = [...BUNDLES.at(-1).names, 'EntityStore', 'task', 'idbJournal'];
const [without, withOutbox] = await Promise.all(
  [offlineApp, [...offlineApp, 'outbox']].map(initialCode),
);
console.log(
  `outbox, beside EntityStore, task and idbJournal: +${bytes(withOutbox) - bytes(without)} bytes`,
);
