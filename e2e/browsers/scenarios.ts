import { expect, test } from '@playwright/test';
import { labPages } from '../support/fixtures';
import { files, listen } from '../support/server';
import { Browser, ENGINES, Tab } from './driver';

type Kind = 'local' | 'session' | 'IndexedDB' | 'cookie';
interface Setup {
  storage?: Kind;
  debounce?: number;
}

/** Runs a function in a tab. It sees only its argument and the page's globals. */
function run<A, R>(tab: Tab, fn: (arg: A) => R, arg?: A): Promise<Awaited<R>> {
  return tab.evaluate(`(${fn})(${JSON.stringify(arg)})`) as Promise<Awaited<R>>;
}

/** Starts the app in a tab, with the store `store`. */
function start(tab: Tab, setup: Setup) {
  return run(
    tab,
    async ({ storage, debounce }) => {
      await lab.start();
      const storages = {
        IndexedDB: lab.idbStorage(),
        cookie: lab.cookieStorage(),
        local: 'local',
        session: 'session',
      } as const;
      const persist = storage ? { storage: storages[storage], debounce, omit: ['unsaved'] } : false;
      globalThis.store = lab.create({ rows: [], text: '', unsaved: '' }, { name: 'demo', persist });
      lab.injector.get(lab.StoreRegistry).loggedOut$.subscribe(() => lab.logouts++);
      if (storage) await lab.persistenceOf(store).ready;
    },
    setup,
  );
}

const stateOf = (tab: Tab) =>
  run(tab, () => store.snapshot() as { rows: { id: number }[]; text: string; unsaved: string });
const write = (tab: Tab, changes: Record<string, unknown>) =>
  run(tab, (changes) => void store.setState(changes), changes);
const flush = (tab: Tab) => run(tab, () => lab.persistenceOf(store).flush());
const logOut = (tab: Tab, allTabs = false) =>
  run(tab, (allTabs) => lab.injector.get(lab.StoreRegistry).restartAll({ allTabs }), allTabs);
const errorsOf = (tab: Tab) => run(tab, () => lab.errors.map(({ code }) => code));
const EMPTY = { rows: [], text: '', unsaved: '' };

/** Runs code that leaves the page, and waits for another page. Returns that page's id. */
async function navigate(tab: Tab, code: string) {
  const before = await tab.evaluate(`(setTimeout(() => { ${code} }), lab.pageId)`);
  let id: unknown;
  await expect(async () => {
    id = await tab.evaluate('lab.pageId');
    expect(id).not.toBe(before);
  }).toPass({ intervals: [25], timeout: 15_000 });
  return id;
}

for (const [engine, launch] of Object.entries(ENGINES)) {
  test.describe(engine, () => {
    let browser: Browser;
    let folder: string;
    let server: Awaited<ReturnType<typeof listen>>;
    const tabs = new Set<Tab>();

    test.beforeAll(async () => {
      folder = labPages();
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
        await tab.close();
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

    for (const storage of ['local', 'session', 'IndexedDB', 'cookie'] as const) {
      test(`${storage}: text survives a reload, also if the app writes it while the page hides`, async () => {
        const text = 'a; "b" = 100% é 😀';
        const tab = await open({ storage, debounce: 500 });
        await run(
          tab,
          (text) => document.addEventListener('visibilitychange', () => store.set('text', text)),
          text,
        );
        await navigate(tab, 'location.reload()');
        await start(tab, { storage });
        expect([(await stateOf(tab)).text, await errorsOf(tab)]).toEqual([text, []]);
      });

      test(`${storage}: a store works in memory, and reports once, if storage is blocked`, async () => {
        const tab = await open({ storage }, '/blocked');
        for (const text of ['a', 'b']) await write(tab, { text });
        await flush(tab);
        expect([(await stateOf(tab)).text, await errorsOf(tab)]).toEqual(['b', ['storage-failed']]);
        await logOut(tab);
        expect(await stateOf(tab)).toEqual(EMPTY);
      });
    }

    for (const storage of ['local', 'IndexedDB', 'cookie'] as const) {
      test(`${storage}: two tabs that add rows at the same time keep them all`, async () => {
        const pair = [await open({ storage }), await open({ storage })];
        const at = Date.now() + 500;
        for (const [side, tab] of pair.entries()) {
          await run(
            tab,
            ([side, at]) => {
              for (let n = 0; n < 30; n++) {
                const add = () =>
                  store.setState(({ rows }) => ({
                    rows: [...(rows as object[]), { id: side * 100 + n }],
                  }));
                setTimeout(add, at - Date.now() + n * 10);
              }
            },
            [side, at],
          );
        }
        await expect(async () => {
          const [one, two] = [await stateOf(pair[0]), await stateOf(pair[1])];
          expect([one.rows.length, two]).toEqual([60, one]);
        }).toPass({ timeout: 20_000 });
      });

      test(`${storage}: a tab follows each of 20 saves, then a logout and the next login`, async () => {
        const [here, there] = [await open({ storage }), await open({ storage })];
        for (let n = 0; n < 20; n++) {
          await write(here, { text: `${n}` });
          await expect
            .poll(() => stateOf(there), { intervals: [20] })
            .toMatchObject({ text: `${n}` });
        }
        await write(there, { unsaved: 'private' });
        await logOut(here);
        await expect.poll(() => stateOf(there)).toEqual(EMPTY);
        await write(here, { text: 'next' });
        await expect.poll(() => stateOf(there)).toEqual({ ...EMPTY, text: 'next' });
        for (const tab of [here, there]) expect(await run(tab, () => lab.logouts)).toBe(1);
      });
    }

    test('a logout reaches unsaved and session stores in other tabs only with allTabs', async () => {
      const [here, ...others] = [
        await open({}),
        await open({}),
        await open({ storage: 'session' }),
      ];
      for (const tab of others) await write(tab, { text: 'private' });
      await run(others[1], () => sessionStorage.setItem('signal-store:lazy', '{}'));
      for (const [count, allTabs, text] of [
        [1, false, 'private'],
        [2, true, ''],
      ] as const) {
        await logOut(here, allTabs);
        for (const tab of others) {
          await expect.poll(() => run(tab, () => lab.logouts)).toBe(count);
          expect((await stateOf(tab)).text).toBe(text);
        }
      }
      expect(await run(others[1], () => sessionStorage.length)).toBe(0);
    });

    for (const storage of ['session', 'local'] as const) {
      for (const action of ['logout', 'write']) {
        test(`${storage}: a page from the back/forward cache learns of a ${action} on the next page`, async () => {
          test.fail(
            engine === 'Firefox' && storage === 'session' && action === 'write',
            'Firefox gives a restored page its own, older copy of session storage',
          );
          const tab = await open({ storage });
          const first = await tab.evaluate('lab.pageId');
          await write(tab, { text: 'private', unsaved: 'private' });
          await navigate(tab, "location.href = '/next'");
          await start(tab, { storage });
          await (action === 'logout' ? logOut(tab) : write(tab, { text: 'newer' }));
          const restored = (await navigate(tab, 'history.back()')) === first;
          // A browser may drop a cached page to which a message is sent, as a logout does.
          if (!restored && action === 'logout') await start(tab, { storage });
          else expect(restored).toBe(true);

          await write(tab, { rows: [1] });
          await flush(tab);
          const text = action === 'logout' ? '' : 'newer';
          const saved = await run(
            tab,
            (storage) => JSON.parse(window[`${storage}Storage`]['signal-store:demo']).state,
            storage,
          );
          expect([saved, (await stateOf(tab)).unsaved]).toEqual([
            { rows: [1], text },
            text && 'private',
          ]);
        });
      }
    }

    test('local: a full quota is reported once, keeps the last save, and recovers', async () => {
      const tab = await open({ storage: 'local' });
      const result = await run(tab, async () => {
        const save = (size: number) => (
          store.set('text', 'x'.repeat(size)),
          lab.persistenceOf(store).flush()
        );
        const saved = () => JSON.parse(localStorage['signal-store:demo']).state.text.length;
        await save(1);
        for (let size = 1 << 22, count = 0; size >= 1;) {
          try {
            localStorage.setItem(`filler${count++}`, 'x'.repeat(size));
          } catch {
            size /= 2;
          }
        }
        for (const size of [1000, 2000, 3000]) await save(size);
        const whileFull = saved();
        for (const key of Object.keys(localStorage)) {
          if (key.startsWith('filler')) localStorage.removeItem(key);
        }
        await save(4000);
        return [whileFull, saved(), lab.errors.map(({ cause }) => (cause as Error).name)];
      });
      expect(result).toEqual([1, 4000, ['QuotaExceededError']]);
    });

    // `RELOAD_BYTES=1e6,2e6` tries other sizes.
    for (const bytes of process.env['RELOAD_BYTES']?.split(',').map(Number) ?? [100, 200_000]) {
      for (const debounce of [0, 60_000]) {
        test(`IndexedDB: ${bytes} bytes with debounce ${debounce} survive 50 reloads that follow at once`, async () => {
          const setup = { storage: 'IndexedDB', debounce } as const;
          const tab = await open(setup);
          let kept = 0;
          for (let round = 0; round < 50; round++) {
            await navigate(
              tab,
              `store.set('text', '${round} '.padEnd(${bytes}, Math.random())); location.reload()`,
            );
            await start(tab, setup);
            if ((await run(tab, () => parseInt(store.snapshot()['text'] as string))) === round) {
              kept++;
            }
          }
          expect(kept).toBe(50);
        });
      }
    }
  });
}
