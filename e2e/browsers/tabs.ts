import { expect, test } from '@playwright/test';
import { labPages } from '../support/fixtures';
import { files, listen } from '../support/server';
import { Browser, ENGINES, Tab } from './driver';

type Kind = 'local' | 'session' | 'IndexedDB' | 'journal' | 'cookie';
interface Setup {
  storage?: Kind;
  debounce?: number;
}

/** Runs a function in a tab. It sees only its argument and the page's globals. */
export function run<A, R>(tab: Tab, fn: (arg: A) => R, arg?: A): Promise<Awaited<R>> {
  return tab.evaluate(`(${fn})(${JSON.stringify(arg)})`) as Promise<Awaited<R>>;
}

/** Starts the app in a tab, with the store `store`. */
export function start(tab: Tab, setup: Setup) {
  return run(
    tab,
    async ({ storage, debounce }) => {
      await lab.start();
      const storages = {
        IndexedDB: lab.idbStorage(),
        journal: storage === 'journal' ? lab.idbJournal() : undefined,
        cookie: lab.cookieStorage(),
        local: 'local',
        session: 'session',
      } as const;
      const persist = storage ? { storage: storages[storage], debounce, omit: ['unsaved'] } : false;
      globalThis.store = lab.create({ rows: [], text: '', unsaved: '' }, { name: 'demo', persist });
      // Release 0.1.0 lacks it.
      lab.injector.get(lab.StoreRegistry).loggedOut$?.subscribe(() => lab.logouts++);
      if (storage) await lab.persistenceOf(store).ready;
    },
    setup,
  );
}

export const stateOf = (tab: Tab) =>
  run(tab, () => store.snapshot() as { rows: { id: number }[]; text: string; unsaved: string });
export const write = (tab: Tab, changes: Record<string, unknown>) =>
  run(tab, (changes) => void store.setState(changes), changes);
export const flush = (tab: Tab) => run(tab, () => lab.persistenceOf(store).flush());
export const logOut = (tab: Tab, allTabs = false) =>
  run(tab, (allTabs) => lab.injector.get(lab.StoreRegistry).restartAll({ allTabs }), allTabs);
export const errorsOf = (tab: Tab) => run(tab, () => lab.errors.map(({ code }) => code));
export const EMPTY = { rows: [], text: '', unsaved: '' };

/** Runs code that leaves the page, and waits for another page. Returns that page's id. */
export async function navigate(tab: Tab, code: string) {
  const before = await tab.evaluate(`(setTimeout(() => { ${code} }), lab.pageId)`);
  let id: unknown;
  await expect(async () => {
    id = await tab.evaluate('lab.pageId');
    expect(id).not.toBe(before);
  }).toPass({ intervals: [25], timeout: 15_000 });
  return id;
}

/** Defines some tests for each browser. `open` gives a new tab with a running app, on the test's own origin. */
export function inEachEngine(
  define: (open: (setup: Setup, path?: string) => Promise<Tab>, engine: string) => void,
) {
  for (const [engine, launch] of Object.entries(ENGINES)) {
    test.describe(engine, () => {
      let browser: Browser;
      let folder: string;
      let server: Awaited<ReturnType<typeof listen>>;
      const tabs = new Set<Tab>();

      test.beforeAll(async () => {
        folder = await labPages();
        browser = await launch();
      });
      test.afterAll(() => browser.quit());
      // Another port is another origin, with empty storages. Cookies are shared, and removed below.
      test.beforeEach(async () => {
        server = await listen((request, response) => {
          response.setHeader('access-control-allow-origin', '*');
          // A sandboxed page has no origin, so the browser refuses it every storage.
          if (request.url === '/blocked') {
            response.setHeader('content-security-policy', 'sandbox allow-scripts');
          }
          if (request.url!.endsWith('.js')) response.setHeader('cache-control', 'max-age=600');
          files(folder)(request, response);
        });
      });
      test.afterEach(async () => {
        for (const tab of tabs) {
          await run(tab, () => lab.cookieStorage().removeItem('signal-store:demo')).catch(
            () => undefined,
          );
          await tab.close().catch(() => undefined);
        }
        tabs.clear();
        await server.close();
      });

      async function open(setup: Setup, path = '/') {
        const tab = await browser.open(server.url + path);
        tabs.add(tab);
        await start(tab, setup);
        return tab;
      }

      define(open, engine);
    });
  }
}
