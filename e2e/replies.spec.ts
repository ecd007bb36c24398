import { Page } from '@playwright/test';
import type {} from './apps/replies';
import { expect, page, test } from './support/fixtures';
import { IssuesApi } from './support/issues-api';
import { files, listen } from './support/server';

const shownIn = (tab: Page) => tab.evaluate(() => issues.shown.at(-1));
const refetch = (tab: Page) => () => tab.evaluate(() => void issues.list.reload());
const settled = (tab: Page) =>
  tab.waitForFunction(() => !issues.list.isLoading() && !issues.store.find.pending());

for (const storage of ['local', 'journal']) {
  test.describe(`two tabs on ${storage}`, () => {
    let folder: string;
    let api: IssuesApi;
    let server: Awaited<ReturnType<typeof listen>>;
    let [a, b]: Page[] = [];

    test.beforeAll(async () => void (folder = await page('replies')));
    test.beforeEach(async ({ context }) => {
      api = new IssuesApi();
      server = await listen(api.before(files(folder)));
      [a, b] = [await context.newPage(), await context.newPage()];
      for (const tab of [a, b]) {
        await tab.goto(`${server.url}/?${storage}`);
        await expect(tab).toHaveTitle('ready');
      }
      await bothShow('1:old,2:old');
    });
    test.afterEach(() => server.close());

    async function bothShow(text: string) {
      for (const tab of [a, b, a]) {
        await settled(tab);
        await tab.evaluate(() => issues.flush());
        await expect.poll(() => shownIn(tab)).toBe(text);
      }
    }

    test("keep a call that succeeds during the other's request", async () => {
      const succeed = await api.hold('PATCH /1', () =>
        a.evaluate(() => void issues.rename('mine')),
      );
      // As if the server had not got to the call yet.
      api.issues.set(1, { id: 1, title: 'old', likes: 0 }).get(2)!.title = 'new';
      const answer = await api.hold('GET /', refetch(b));
      succeed();
      await a.waitForFunction(() => !issues.rename.pending());
      answer();
      await bothShow('1:mine,2:new');
    });

    test('show the later of two replies, though the earlier lands first', async () => {
      api.issues.get(1)!.title = 'v1';
      const first = await api.hold('GET /', refetch(a));
      api.issues.get(1)!.title = 'v2';
      const second = await api.hold('GET /', refetch(b));
      first();
      await expect.poll(() => shownIn(b)).toBe('1:v1,2:old');
      second();
      await bothShow('1:v2,2:old');
    });

    test('show a reply that was asked for before a rollback in the other', async () => {
      let refuse!: () => void;
      void api.next('PATCH /1', { status: 500, until: new Promise<void>((it) => (refuse = it)) });
      await a.evaluate(() => void issues.rename('mine'));
      api.issues.get(1)!.title = 'new';
      const answer = await api.hold('GET /', refetch(b));
      refuse();
      await a.waitForFunction(() => !issues.rename.pending());
      await expect.poll(() => shownIn(b)).toBe('1:old,2:old');
      answer();
      await bothShow('1:new,2:old');
    });

    test('never show undone what one creates, patches and deletes during a slow find', async () => {
      const answer = await api.hold('GET /', () => a.evaluate(() => void issues.store.find()));
      await b.evaluate(async () => {
        await issues.store.create({ body: { title: 'made' } });
        await issues.store.patch({ id: 1, body: { title: 'patched' } });
        await issues.store.delete(2);
      });
      const right = '1:patched,3:made';
      await expect.poll(() => shownIn(a)).toBe(right);
      for (const tab of [a, b]) {
        await tab.evaluate(() => issues.shown.splice(0, issues.shown.length - 1));
      }
      answer();
      await bothShow(right);
      for (const tab of [a, b]) {
        expect(await tab.evaluate(() => [...new Set(issues.shown)])).toEqual([right]);
      }
    });
  });
}
