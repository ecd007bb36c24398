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
  liveView: 'trimLog',
  logPlugin: 'console.log',
  pathChanges: '==="*"',
  provideStoreMonitor: 'asObservable',
  relayEvents: 'maxQueue',
  task: 'exhaust',
  undoHistory: 'canUndo',
};

/**
 * The minified code that importing some names puts into an app's initial chunks, Angular and RxJS aside.
 * @type {(names: string[]) => Promise<string>}
 */
async function initialCode(names) {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: `export { ${names} } from './dist/ngx-signal-store/fesm2022/ngx-signal-store.mjs';`,
      resolveDir: ROOT,
    },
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
  if (!code.includes(mark)) fail(`The mark of ${name} is out of date.`);
}
