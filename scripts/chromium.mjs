import { existsSync } from 'node:fs';
import { aptInstall, onPath, PLAYWRIGHT, succeeds } from './shell.mjs';

// Google Chrome is not on the list, because it refuses `--load-extension`.
/** @type {() => string | undefined} */
const installed = () => onPath('chromium', 'chromium-browser');

/** @type {(download: boolean) => Promise<string | undefined>} */
async function fromPlaywright(download) {
  if (download) succeeds(process.execPath, [PLAYWRIGHT, 'install', '--no-shell', 'chromium']);
  const { chromium } = await import('@playwright/test');
  return [chromium.executablePath()].find(existsSync);
}

/**
 * Finds or installs a Chromium, and puts its path into `CHROME_BIN`.
 * @type {() => Promise<string>}
 */
export async function ensureChromium() {
  const given = process.env.CHROME_BIN;
  if (given && !existsSync(given)) {
    console.warn(`CHROME_BIN names no file (${given}). Looking elsewhere.`);
  }
  const path =
    (given && existsSync(given) ? given : installed()) ??
    (await fromPlaywright(false)) ??
    (aptInstall('chromium') ? installed() : undefined) ??
    (await fromPlaywright(true));
  if (!path) {
    console.error(
      'No Chromium was found, and none could be installed. Run "sudo apt-get install chromium" or ' +
        '"npx playwright install chromium", or set CHROME_BIN to a Chromium binary.',
    );
    process.exit(1);
  }
  return (process.env.CHROME_BIN = path);
}
