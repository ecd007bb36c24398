import { test as base, BrowserContext, expect } from '@playwright/test';
import { launchWithExtension } from './monitor';
import { DEMO } from './paths';
import { files, listen } from './server';

export const test = base.extend<{ extension: BrowserContext }, { demo: string }>({
  /** The URL of the built demo. */
  demo: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const server = await listen(files(DEMO));
      await use(server.url);
      await server.close();
    },
    { scope: 'worker' },
  ],

  /** A browser with the Redux DevTools extension. */
  // eslint-disable-next-line no-empty-pattern -- as above
  extension: async ({}, use) => {
    const context = await launchWithExtension();
    await use(context);
    await context.close();
  },
});

export { expect };
