import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ensureChromium } from './chromium.mjs';
import { installMissing, NG, PLAYWRIGHT, readJson, ROOT, run, succeeds } from './shell.mjs';

const REPORT = join(ROOT, '.cache/test-report.json');
let passed = 0;
let failed = 0;

/**
 * Runs one runner and adds up its report. A runner that breaks down counts as a failure.
 * @type {(args: string[], count: (report: any) => [passed: number, failed: number]) => void}
 */
function runTests(args, count) {
  rmSync(REPORT, { force: true });
  const ok = succeeds(process.execPath, args, { env: { ...process.env, TEST_REPORT: REPORT } });
  const [good, bad] = existsSync(REPORT) ? count(readJson(REPORT)) : [0, 0];
  passed += good;
  failed += bad || (ok && good ? 0 : 1);
}

installMissing();
await ensureChromium();
mkdirSync(join(ROOT, '.cache'), { recursive: true });

for (const configuration of [[], ['--configuration=zone'], ['--configuration=oldest-immer']]) {
  runTests([NG, 'test', 'ngx-signal-store', ...configuration], (report) => [
    report.success,
    report.failed,
  ]);
}
run(process.execPath, ['scripts/build.mjs']);
for (const configuration of ['production', 'development']) {
  run(process.execPath, [NG, 'build', 'demo', `--configuration=${configuration}`]);
}
runTests([PLAYWRIGHT, 'test', '--project=e2e'], ({ stats }) => [
  stats.expected,
  stats.unexpected + stats.flaky,
]);

console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
