import { defineConfig } from '@playwright/test';
import { CHROMIUM_FLAGS } from './scripts/chromium-flags';

const report = process.env['TEST_REPORT'];
const launch = (...flags: string[]) => ({
  launchOptions: { executablePath: process.env['CHROME_BIN'], args: [...CHROMIUM_FLAGS, ...flags] },
});

export default defineConfig({
  globalSetup: './e2e/support/global-setup.ts',
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 10_000 },
  forbidOnly: !!process.env['CI'],
  reporter: report ? [['list'], ['json', { outputFile: report }]] : 'list',
  use: launch(),
  projects: [
    { name: 'e2e', testDir: 'e2e', testMatch: '*.spec.ts', testIgnore: 'browsers/*' },
    { name: 'browsers', testDir: 'e2e/browsers', timeout: 5 * 60_000, fullyParallel: true },
    { name: 'install', testDir: 'e2e', testMatch: 'install.ts', timeout: 25 * 60_000 },
    { name: 'screenshots', testDir: 'e2e', testMatch: 'screenshots.ts' },
    {
      name: 'bench',
      testDir: 'bench',
      testMatch: 'measure.ts',
      timeout: 0,
      use: launch('--js-flags=--expose-gc', '--enable-precise-memory-info'),
    },
  ],
});
