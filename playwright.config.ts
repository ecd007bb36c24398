import { defineConfig } from '@playwright/test';
import { CHROMIUM_FLAGS } from './scripts/chromium-flags';

const report = process.env['TEST_REPORT'];

export default defineConfig({
  testDir: 'e2e',
  globalSetup: './e2e/support/global-setup.ts',
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 10_000 },
  forbidOnly: !!process.env['CI'],
  reporter: report ? [['list'], ['json', { outputFile: report }]] : 'list',
  use: { launchOptions: { executablePath: process.env['CHROME_BIN'], args: CHROMIUM_FLAGS } },
});
