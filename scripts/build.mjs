import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { installMissing, NG, ROOT, run } from './shell.mjs';

installMissing();
run(process.execPath, [NG, 'build', 'ngx-signal-store']);
for (const file of ['README.md', 'LICENSE', 'CHANGELOG.md']) {
  copyFileSync(join(ROOT, file), join(ROOT, 'dist/ngx-signal-store', file));
}
