import { aptInstall, onPath } from './shell.mjs';

/** What Firefox and WebKit need: the names that each program may have, and its Debian package. */
const PROGRAMS = [
  [['firefox-esr', 'firefox'], 'firefox-esr'],
  [['WebKitWebDriver'], 'webkit2gtk-driver'],
  [['xvfb-run'], 'xvfb'],
  [['xauth'], 'xauth'],
];

/**
 * Finds or installs Firefox and WebKit, and puts Firefox's path into `FIREFOX_BIN`.
 * @type {() => void}
 */
export function ensureOtherBrowsers() {
  const missing = () => PROGRAMS.filter(([names]) => !onPath(...names)).map(([, name]) => name);
  if (missing().length) aptInstall(...missing());
  if (missing().length) {
    console.error(
      `These tests need Firefox and WebKit, and some programs could not be installed. Run "sudo apt-get install ${missing().join(' ')}".`,
    );
    process.exit(1);
  }
  process.env.FIREFOX_BIN ??= onPath(...PROGRAMS[0][0]);
}
