import { deepStrictEqual } from 'node:assert';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { DIST, readJson, ROOT, run } from './shell.mjs';

// Checks the built package: its manifest, its types, and that its public API is the listed one.

const LISTING = join(ROOT, 'projects/ngx-signal-store/public-api.txt');

run('npm', ['exec', '--', 'publint', DIST, '--strict']);
run('npm', ['exec', '--', 'attw', '--pack', DIST, '--profile', 'esm-only', '--format', 'ascii']);

// An install from a git URL goes by the root manifest.
const [root, built] = [ROOT, DIST].map((folder) => readJson(join(folder, 'package.json')));
for (const field of [
  'name',
  'version',
  'dependencies',
  'peerDependencies',
  'peerDependenciesMeta',
  'ng-add',
]) {
  deepStrictEqual(
    root[field],
    built[field],
    `"${field}" in package.json differs from the built package's`,
  );
}
for (const [entry, files] of Object.entries(built.exports).filter(
  ([entry]) => entry !== './package.json',
)) {
  const expected = JSON.parse(JSON.stringify(files).replaceAll('"./', '"./dist/ngx-signal-store/'));
  deepStrictEqual(
    root.exports[entry],
    expected,
    `package.json must export "${entry}" as ${JSON.stringify(expected)}`,
  );
}

const printer = ts.createPrinter({ removeComments: true });
const api = readdirSync(join(DIST, 'types'))
  .sort()
  .map((file) => {
    const source = ts.createSourceFile(
      file,
      readFileSync(join(DIST, 'types', file), 'utf8'),
      ts.ScriptTarget.Latest,
    );
    return `// ${file}\n${printer.printFile(source)}`;
  })
  .join('\n');
if (/\bany\b/.test(api)) throw new Error('The public API contains `any`.');
if (process.argv.includes('--update')) writeFileSync(LISTING, api);
else if (readFileSync(LISTING, 'utf8') !== api) {
  console.error(
    'The public API has changed. If you mean to keep that: npm run check:package -- --update',
  );
  process.exit(1);
}
