import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { DIST, installMissing, NG, ROOT, run } from './shell.mjs';

const LIBRARY = join(ROOT, 'projects/ngx-signal-store');
const SCHEMATICS = join(LIBRARY, 'schematics');
/** Holds the hash of what the package was compiled from. */
const STAMP = join(ROOT, 'dist/ngx-signal-store.sha256');

/** @type {() => string} */
function hashOfInputs() {
  const sources = readdirSync(LIBRARY, { recursive: true }).map((file) => join(LIBRARY, file));
  const settings = ['angular.json', 'package-lock.json', 'scripts/build.mjs', 'tsconfig.json'];
  const hash = createHash('sha256');
  for (const file of [...sources.sort(), ...settings.map((file) => join(ROOT, file))]) {
    if (statSync(file).isFile()) hash.update(`${file}\0`).update(readFileSync(file));
  }
  return hash.digest('hex');
}

/** @type {() => void} */
function compile() {
  run(process.execPath, [NG, 'build', 'ngx-signal-store']);
  // The CLI loads schematics as CommonJS, which ng-packagr does not build.
  run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', SCHEMATICS]);
  cpSync(SCHEMATICS, join(DIST, 'schematics'), {
    recursive: true,
    filter: (path) => !/\.cts$|tsconfig\.json$/.test(path),
  });
}

installMissing();
// Each test command builds first, and npm builds twice when it installs from a git URL.
const inputs = hashOfInputs();
const isBuilt = existsSync(STAMP) && existsSync(join(DIST, 'schematics'));
if (!isBuilt || readFileSync(STAMP, 'utf8') !== inputs) {
  rmSync(STAMP, { force: true });
  compile();
  writeFileSync(STAMP, inputs);
}
for (const file of ['README.md', 'LICENSE', 'CHANGELOG.md', 'docs']) {
  rmSync(join(DIST, file), { recursive: true, force: true });
  cpSync(join(ROOT, file), join(DIST, file), { recursive: true });
}
