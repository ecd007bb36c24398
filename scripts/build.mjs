import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { DIST, installMissing, NG, ROOT, run } from './shell.mjs';

const SCHEMATICS = join(ROOT, 'projects/ngx-signal-store/schematics');

installMissing();
run(process.execPath, [NG, 'build', 'ngx-signal-store']);
// The CLI loads schematics as CommonJS, which ng-packagr does not build.
run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', SCHEMATICS]);
cpSync(SCHEMATICS, join(DIST, 'schematics'), {
  recursive: true,
  filter: (path) => !/\.cts$|tsconfig\.json$/.test(path),
});
for (const file of ['README.md', 'LICENSE', 'CHANGELOG.md', 'docs']) {
  cpSync(join(ROOT, file), join(DIST, file), { recursive: true });
}
