import { defineConfig } from '@playwright/test';
import base from '../playwright.config';

export default defineConfig({
  ...base,
  testDir: '.',
  testMatch: 'measure.ts',
  globalSetup: '../e2e/support/global-setup.ts',
  outputDir: '../test-results',
  timeout: 0,
  use: {
    launchOptions: {
      ...base.use?.launchOptions,
      args: [
        ...(base.use?.launchOptions?.args ?? []),
        '--js-flags=--expose-gc',
        '--enable-precise-memory-info',
      ],
    },
  },
});
