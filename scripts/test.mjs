import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ensureChromium } from './chromium.mjs';
import { installMissing, NG, PLAYWRIGHT, readJson, ROOT, run } from './shell.mjs';

let passed = 0;
let failed = 0;

/**
 * Runs one runner and adds up its report. A runner that breaks down counts as a failure.
 * @type {(name: string, args: string[], count: (report: any) => [passed: number, failed: number]) => Promise<void>}
 */
async function runTests(name, args, count) {
  const report = join(ROOT, `.cache/test-report-${name}.json`);
  rmSync(report, { force: true });
  const env = { ...process.env, TEST_REPORT: report };
  const [status] = await once(
    spawn(process.execPath, args, { cwd: ROOT, stdio: 'inherit', env }),
    'exit',
  );
  const [good, bad] = existsSync(report) ? count(readJson(report)) : [0, 0];
  if (status !== 0) console.error(`Failed: the ${name} tests`);
  passed += good;
  failed += bad || (status === 0 && good ? 0 : 1);
}

/** @type {(configuration?: string) => Promise<void>} */
function runKarma(configuration) {
  const flags = configuration ? [`--configuration=${configuration}`] : [];
  return runTests(
    configuration ?? 'zoneless',
    [NG, 'test', 'ngx-signal-store', ...flags],
    (report) => [report.success, report.failed],
  );
}

installMissing();
await ensureChromium();
mkdirSync(join(ROOT, '.cache'), { recursive: true });

// A Karma run keeps one core busy, and the one with zone.js takes longest.
await Promise.all([runKarma('zone'), runKarma().then(() => runKarma('oldest-immer'))]);
run(process.execPath, ['scripts/build.mjs']);
for (const configuration of ['production', 'development']) {
  run(process.execPath, [NG, 'build', 'demo', `--configuration=${configuration}`]);
}
await runTests('e2e', [PLAYWRIGHT, 'test', '--project=e2e'], ({ stats }) => [
  stats.expected,
  stats.unexpected + stats.flaky,
]);

console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
