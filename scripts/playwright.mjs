import { ensureOtherBrowsers } from './browsers.mjs';
import { ensureChromium } from './chromium.mjs';
import { NG, PLAYWRIGHT, run } from './shell.mjs';

// Builds what a project of `playwright.config.ts` needs, and runs it.

const [project, ...rest] = process.argv.slice(2);
run(process.execPath, ['scripts/build.mjs']);
if (project === 'browsers') ensureOtherBrowsers();
if (project === 'screenshots') {
  run(process.execPath, [NG, 'build', 'demo', '--configuration=development']);
}
await ensureChromium();
run(process.execPath, [PLAYWRIGHT, 'test', `--project=${project}`, ...rest]);
