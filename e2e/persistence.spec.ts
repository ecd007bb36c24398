import { BrowserContext, Page } from '@playwright/test';
import { text } from 'node:stream/consumers';
import { expect, test } from './support/fixtures';
import { listen } from './support/server';

async function start(page: Page, storage: string, debounce?: number) {
  await page.evaluate(
    async ([storage, debounce]) => {
      await lab.start();
      globalThis.store = lab.create(
        { a: 0, b: 0, same: '' },
        {
          name: 'tabs',
          persist: { storage: storage === 'local' ? 'local' : lab.idbStorage(), debounce },
        },
      );
      await lab.persistenceOf(store).ready;
    },
    [storage, debounce] as const,
  );
}

async function openTab(context: BrowserContext, url: string, storage: string, debounce?: number) {
  const page = await context.newPage();
  await page.goto(url);
  await start(page, storage, debounce);
  return page;
}

const stateOf = (page: Page) => page.evaluate(() => store.snapshot());

for (const storage of ['local', 'IndexedDB']) {
  test(`two tabs that write at the same moment agree, with a new tab too: ${storage}`, async ({
    context,
    labUrl,
  }) => {
    const tabs = [await openTab(context, labUrl, storage), await openTab(context, labUrl, storage)];
    for (let round = 1; round <= 20; round++) {
      const at = Date.now() + 60;
      await Promise.all(
        tabs.map((tab, side) =>
          tab.evaluate(
            ([key, round, at]) => {
              while (Date.now() < at);
              store.setState({ [key]: round, same: `${key}${round}` });
            },
            ['ab'[side], round, at] as const,
          ),
        ),
      );
      await expect(async () => {
        const [one, two] = await Promise.all(tabs.map(stateOf));
        expect(one).toEqual({ a: round, b: round, same: expect.stringMatching(`^[ab]${round}$`) });
        expect(two).toEqual(one);
      }).toPass({ intervals: [20], timeout: 5000 });
      const fresh = await openTab(context, labUrl, storage);
      expect(await stateOf(fresh)).toEqual(await stateOf(tabs[0]));
      await fresh.close();
    }
  });

  test(`both tabs log out, and the next login reaches both: ${storage}`, async ({
    context,
    labUrl,
  }) => {
    const [one, two] = [
      await openTab(context, labUrl, storage),
      await openTab(context, labUrl, storage),
    ];
    await two.evaluate(() => store.set('b', 1));
    await expect.poll(() => stateOf(one)).toMatchObject({ b: 1 });
    await one.evaluate(async () => {
      await lab.injector.get(lab.StoreRegistry).restartAll();
      store.set('a', 2);
    });
    for (const tab of [two, one]) {
      await expect.poll(() => stateOf(tab)).toEqual({ a: 2, b: 0, same: '' });
    }
  });

  test(`a frozen tab catches up before it saves: ${storage}`, async ({ context, labUrl }) => {
    const [awake, frozen] = [
      await openTab(context, labUrl, storage),
      await openTab(context, labUrl, storage),
    ];
    const devtools = await context.newCDPSession(frozen);
    await devtools.send('Page.setWebLifecycleState', { state: 'frozen' });
    await awake.evaluate(() => (store.set('a', 1), lab.persistenceOf(store).flush()));
    await devtools.send('Page.setWebLifecycleState', { state: 'active' });
    await frozen.evaluate(() => store.set('b', 2));
    for (const tab of [awake, frozen]) {
      await expect.poll(() => stateOf(tab)).toMatchObject({ a: 1, b: 2 });
    }
  });
}

test('a tab that is closed straight after a debounced write has saved it', async ({
  context,
  labUrl,
}) => {
  const [closing, other] = [
    await openTab(context, labUrl, 'local', 60_000),
    await openTab(context, labUrl, 'local'),
  ];
  await closing.evaluate(() => store.set('a', 1));
  await closing.close({ runBeforeUnload: true });
  await expect.poll(() => stateOf(other)).toMatchObject({ a: 1 });
});

test('10 MB survive a reload in IndexedDB', async ({ context, labUrl }) => {
  const page = await openTab(context, labUrl, 'IndexedDB');
  await page.evaluate(() => {
    store.set(
      'same',
      Array.from({ length: 100_000 }, (_, id) => ({ id, text: 'x'.repeat(80) })),
    );
    return lab.persistenceOf(store).flush();
  });
  await page.reload();
  await start(page, 'IndexedDB');
  expect(await page.evaluate(() => (store.snapshot()['same'] as object[]).at(-1))).toEqual({
    id: 99_999,
    text: 'x'.repeat(80),
  });
});

test('a storage on an HTTP server is fetched on start, and gets saves in order', async ({
  page,
  labUrl,
}) => {
  let body = '{"n":10}';
  const calls: string[] = [];
  const server = await listen(async (request, response) => {
    const sent = await text(request);
    // The first save is the slowest, so a second one in flight would overtake it.
    if (calls.push(request.method!) === 2) await new Promise((resolve) => setTimeout(resolve, 200));
    if (request.method === 'POST') body = sent;
    response.writeHead(200, { 'access-control-allow-origin': '*' }).end(body);
  });
  await page.goto(labUrl);
  await page.evaluate(async (url) => {
    await lab.start();
    const storage = {
      getItem: async () => (await fetch(url)).text(),
      setItem: (_: string, body: string) => fetch(url, { method: 'POST', body }),
      removeItem: () => fetch(url, { method: 'DELETE' }),
    };
    const store = lab.create({ n: 0 }, { name: 'remote', persist: { storage } });
    await lab.persistenceOf(store).ready;
    for (let times = 0; times < 3; times++) {
      store.setState(({ n }) => ({ n: Number(n) + 1 }));
      await new Promise((resolve) => setTimeout(resolve));
    }
    await lab.persistenceOf(store).flush();
  }, server.url);
  await server.close();
  expect([calls.slice(0, 2), JSON.parse(body).state]).toEqual([['GET', 'POST'], { n: 13 }]);
});
