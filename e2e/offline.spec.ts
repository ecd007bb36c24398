import { BrowserContext, Page } from '@playwright/test';
import type {} from './apps/offline';
import { expect, page, test } from './support/fixtures';
import { IssuesApi } from './support/issues-api';
import { files, listen } from './support/server';

let folder: string;
let api: IssuesApi;
let server: Awaited<ReturnType<typeof listen>>;

test.beforeAll(async () => void (folder = await page('offline')));
test.beforeEach(async () => {
  api = new IssuesApi();
  server = await listen(api.before(files(folder)));
});
test.afterEach(() => server.close());

async function open(context: BrowserContext, search = '') {
  const tab = await context.newPage();
  await tab.goto(`${server.url}/${search}`);
  await tab.evaluate(() => started);
  return tab;
}

const drained = (tab: Page) => tab.waitForFunction(() => !tracker.box.waiting().length);
const rowsIn = (tab: Page) => tab.evaluate(() => tracker.rows.snapshot());
const rejectedIn = (tab: Page) =>
  tab.evaluate(() =>
    tracker.box.rejected().map(({ arg, error }) => [arg, error?.status, error?.body]),
  );
const writes = () => api.received.filter(({ key }) => key);

for (const zone of [false, true]) {
  test(`no call is lost to a server that fails in every way, ${zone ? 'with' : 'without'} zone.js`, async ({
    context,
  }) => {
    if (zone) await context.addInitScript({ path: require.resolve('zone.js') });
    const [a, b] = [await open(context), await open(context)];
    await context.setOffline(true);
    await a.evaluate(
      () =>
        void [
          tracker.like(1),
          tracker.edit({ id: 2, title: 'refused' }),
          tracker.like(1),
          tracker.like(2),
        ],
    );
    await expect
      .poll(() => b.evaluate(() => tracker.box.waiting().map(({ attempts }) => attempts)))
      .toEqual([0, 0, 0, 0]);

    api.down = true;
    await context.setOffline(false);
    await a.waitForFunction(() => tracker.box.waiting()[0].attempts > 1);
    for (const fault of [{ status: 401 }, { status: 500 }]) void api.next('POST /1/like', fault);
    void api.next('PATCH /2', { status: 422 });
    void api.next('POST /2/like', { status: 429, headers: { 'retry-after': '1' } });
    void api.next('POST /2/like', { drops: true });
    api.down = false;
    for (const tab of [a, b]) await drained(tab);

    const [limited, dropped, repeated] = writes().filter(({ line }) => line === 'POST /2/like');
    expect(dropped.time - limited.time).toBeGreaterThanOrEqual(1000);
    expect([dropped.key, repeated.key]).toEqual([limited.key, limited.key]);
    expect(api.rows.map(({ likes }) => likes)).toEqual([2, 1]);
    for (const tab of [a, b]) await expect.poll(() => rowsIn(tab)).toEqual(api.rows);

    await a.close();
    await b.reload();
    await b.evaluate(() => started);
    await expect
      .poll(() => rejectedIn(b))
      .toEqual([[{ id: 2, title: 'refused' }, 422, { cause: 'refused' }]]);
    await b.evaluate(() => tracker.box.retry(tracker.box.rejected()[0].id));
    await drained(b);
    expect([api.issues.get(2)!.title, await rowsIn(b), await rejectedIn(b)]).toEqual([
      'refused',
      api.rows,
      [],
    ]);
  });
}

test('another tab finishes the call of a tab that closes during its request', async ({
  context,
}) => {
  const [a, b] = [await open(context), await open(context)];
  await api.hold('POST /1/like', () => a.evaluate(() => void [tracker.like(1), tracker.like(1)]));
  await b.waitForFunction(() => tracker.box.waiting()[0]?.attempts);
  // This reply includes the first call.
  await b.evaluate(() => void tracker.list.reload());
  await b.waitForFunction(() => !tracker.list.isLoading());
  expect((await rowsIn(b))[0].likes).toBe(2);
  await a.close();
  await drained(b);
  const keys = writes().map(({ key }) => key);
  expect([keys.length, keys[1], api.issues.get(1)!.likes, await rowsIn(b)]).toEqual([
    3,
    keys[0],
    2,
    api.rows,
  ]);
});

test('a call that is followed at once by a reload is kept 50 times in 50', async ({ context }) => {
  const tab = await open(context);
  for (let n = 0; n < 50; n++) {
    // Every other call is made before the queue has loaded.
    const call =
      n % 2
        ? 'started'
        : 'new Promise(function wait(go) { globalThis.tracker ? go() : setTimeout(wait, 0, go) })';
    await Promise.all([
      tab.waitForEvent('load'),
      tab.evaluate(`void ${call}.then(() => { tracker.like(1); location.reload() })`),
    ]);
  }
  await tab.evaluate(() => started);
  await expect.poll(() => api.issues.get(1)!.likes).toBe(50);
  await drained(tab);
  expect([api.applied.length, await tab.evaluate(() => tracker.errors)]).toEqual([50, []]);
  await expect.poll(() => rowsIn(tab)).toEqual(api.rows);
});

test("after a logout in another tab, the last user's calls are never sent", async ({ context }) => {
  const [a, b] = [await open(context), await open(context)];
  await context.setOffline(true);
  await a.evaluate(() => void tracker.edit({ id: 1, title: 'of ann' }));
  await b.waitForFunction(() => tracker.box.waiting().length);
  await b.evaluate(() => tracker.registry.restartAll());
  for (const tab of [a, b]) await tab.evaluate(() => tracker.user.set('bob'));
  await context.setOffline(false);
  await b.evaluate(() => tracker.like(2));
  await drained(a);
  expect(writes().map(({ line, user }) => [line, user])).toEqual([['POST /2/like', 'bob']]);
});

test("with a key for each user, one user's calls wait for that user", async ({ context }) => {
  const tab = await open(context, '?users');
  await context.setOffline(true);
  await tab.evaluate(() => void tracker.edit({ id: 1, title: 'of ann' }));
  await tab.evaluate(() => tracker.registry.restartAll().then(() => tracker.user.set('bob')));
  await context.setOffline(false);
  await tab.evaluate(() => tracker.like(2));
  expect(JSON.stringify(await rowsIn(tab))).not.toContain('of ann');
  await tab.evaluate(() => tracker.user.set('ann'));
  await expect
    .poll(() => writes().map(({ line, user }) => [line, user]))
    .toEqual([
      ['POST /2/like', 'bob'],
      ['PATCH /1', 'ann'],
    ]);
});
