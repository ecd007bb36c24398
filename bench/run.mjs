import { join } from 'node:path';
import { ensureChromium } from '../scripts/chromium.mjs';
import { installMissing, NG, PLAYWRIGHT, ROOT, run } from '../scripts/shell.mjs';

run(process.execPath, ['scripts/build.mjs']);
installMissing(join(ROOT, 'bench'));
await ensureChromium();
run(process.execPath, [NG, 'build', 'bench']);
run(process.execPath, [NG, 'build', 'bench', '--configuration=development']);
// An argument picks the workloads whose title matches it, and then no page is written.
run(process.execPath, [PLAYWRIGHT, 'test', '--project=bench'], {
  env: { ...process.env, BENCH_ONLY: process.argv[2] ?? '' },
});
