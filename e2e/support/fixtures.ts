import { test as base, BrowserContext, expect, WorkerFixture } from '@playwright/test';
import { copyFileSync, writeFileSync } from 'node:fs';
import { RequestListener } from 'node:http';
import { join } from 'node:path';
import { createHeroesApi } from '../../scripts/heroes-server';
import { addSync } from '../../scripts/sync-server';
import type {} from '../apps/lab';
import { bundle, bundleWithRelease, FOR_PAGE, RELEASES } from './bundle';
import { launchWithExtension } from './monitor';
import { DEMO, DEV_DEMO } from './paths';
import { files, listen } from './server';

/** The demo's API. Each test gets a new one. */
let heroes: RequestListener;

/** A fixture that serves a folder, and gives its URL. */
function served(
  folder: () => string | Promise<string>,
): [WorkerFixture<string, object>, { scope: 'worker' }] {
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  const fixture: WorkerFixture<string, object> = async ({}, use) => {
    const serve = files(await folder());
    const server = await listen((request, response) =>
      (request.url!.startsWith('/api/heroes') ? heroes : serve)(request, response),
    );
    // The demo's board needs it.
    addSync(server.server);
    await use(server.url);
    await server.close();
  };
  return [fixture, { scope: 'worker' }];
}

/** Bundles a file of `e2e/apps`, and adds a page that runs it. */
export async function page(name: string): Promise<string> {
  const folder = await bundle(name, FOR_PAGE);
  writeFileSync(
    join(folder, 'index.html'),
    `<title>${name}</title><app-root></app-root><script type="module" src="/${name}.js"></script>`,
  );
  return folder;
}

/** The lab and, on the same origin at `/0.1.0.html` and so on, the lab on each release. */
export async function labPages(): Promise<string> {
  const folder = await page('lab');
  for (const [version, commit] of Object.entries(RELEASES)) {
    copyFileSync(
      join(await bundleWithRelease('lab', commit), 'lab.js'),
      join(folder, `${version}.js`),
    );
    writeFileSync(
      join(folder, `${version}.html`),
      `<script type="module" src="/${version}.js"></script>`,
    );
  }
  return folder;
}

export const test = base.extend<
  { extension: BrowserContext; freshApi: void },
  Record<'demo' | 'devDemo' | 'labUrl' | 'countersUrl' | 'syncUrl' | 'pagesUrl', string>
>({
  demo: served(() => DEMO),
  devDemo: served(() => DEV_DEMO),
  labUrl: served(labPages),
  syncUrl: served(() => page('sync')),
  pagesUrl: served(() => page('pages')),
  countersUrl: served(() => page('counters')),

  freshApi: [
    // eslint-disable-next-line no-empty-pattern -- as above
    ({}, use) => ((heroes = createHeroesApi()), use()),
    { auto: true },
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
