import { test as base, BrowserContext, expect } from '@playwright/test';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type {} from '../apps/lab';
import { bundle } from './bundle';
import { launchWithExtension } from './monitor';
import { DEMO } from './paths';
import { files, listen } from './server';

export const test = base.extend<{ extension: BrowserContext }, { demo: string; labUrl: string }>({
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

  /** The URL of the page in `apps/lab.ts`. */
  labUrl: [
    // eslint-disable-next-line no-empty-pattern -- as above
    async ({}, use) => {
      const folder = bundle('lab');
      writeFileSync(
        join(folder, 'index.html'),
        '<title>Lab</title><script type="module" src="/lab.js"></script>',
      );
      const server = await listen(files(folder));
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
