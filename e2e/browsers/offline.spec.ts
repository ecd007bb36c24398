import { expect, test } from '@playwright/test';
import type {} from '../apps/offline';
import { page } from '../support/fixtures';
import { IssuesApi } from '../support/issues-api';
import { files, listen } from '../support/server';
import { ENGINES, Tab } from './driver';
import { run } from './tabs';

const waitingIn = (tab: Tab) => run(tab, () => tracker.box.waiting().length);
const rowsIn = (tab: Tab) =>
  run(tab, () => [...tracker.list.rows()].sort((a, b) => Number(a.id) - Number(b.id)));

for (const [engine, launch] of Object.entries(ENGINES)) {
  test(`${engine}: the offline edits of three tabs that reload and close are applied once, in order`, async () => {
    const api = new IssuesApi();
    const server = await listen(api.before(files(await page('offline'))));
    const browser = await launch();
    const open = async () => {
      const tab = await browser.open(server.url);
      await run(tab, () => started);
      return tab;
    };
    async function reload(tab: Tab) {
      const before = await tab.evaluate('(setTimeout(() => location.reload()), started)');
      await expect(async () => expect(await tab.evaluate('started')).not.toBe(before)).toPass({
        intervals: [50],
        timeout: 30_000,
      });
    }
    try {
      const first = await open();
      await expect.poll(() => rowsIn(first)).toEqual(api.rows);
      await run(first, () => void (localStorage['offline'] = 'yes'));
      api.down = true;
      await reload(first);
      await expect.poll(() => rowsIn(first)).toEqual(api.rows);

      const tabs = [first, await open(), await open()];
      const edit = async (tab: number) => {
        for (let n = 0; n < 20; n++) {
          const [id, title] = [`draft ${tab} ${n}`, `${tab} ${n}`];
          void tracker.create({ id, title: `${title} a`, likes: 0 });
          void tracker.edit({ id, title: `${title} b` });
          void tracker.like(1);
          await new Promise((resolve) => setTimeout(resolve, 5));
          void tracker.like(id);
          void (n % 2 ? tracker.remove(id) : tracker.edit({ id, title: `${title} c` }));
        }
      };
      await Promise.all(tabs.map((tab, at) => run(tab, edit, at).then(() => reload(tab))));
      for (const tab of tabs) await expect.poll(() => waitingIn(tab)).toBe(300);
      for (const tab of tabs) await tab.close();

      const last = await open();
      await expect.poll(() => waitingIn(last)).toBe(300);
      // The saved reply loads on its own, and may come after the queue.
      await expect
        .poll(() => run(last, () => [tracker.list.rows().length, tracker.rows.item(1)()?.likes]))
        .toEqual([32, 60]);
      const before = api.received.length;
      api.down = false;
      await run(
        last,
        () => void ((localStorage['offline'] = ''), dispatchEvent(new Event('online'))),
      );
      await expect.poll(() => waitingIn(last), { timeout: 200_000 }).toBe(0);

      const writes = api.received.slice(before).filter(({ line }) => !line.startsWith('GET'));
      expect([writes.length, api.applied.length, api.issues.get(1)!.likes]).toEqual([300, 300, 60]);
      // The server numbers the rows in the order of their creation.
      const created = api.applied
        .filter(({ line }) => line === 'POST /')
        .map(({ body }) => body.title!.slice(0, -2));
      const steps = api.applied
        .filter(({ line }) => line !== 'POST /1/like')
        .map(
          ({ line, body }) =>
            body.title ?? `${created[Number(line.split('/')[1]) - 3]} ${line.split(' ')[0]}`,
        );
      for (const tab of [0, 1, 2]) {
        const own = Array.from({ length: 20 }, (_, n) =>
          ['a', 'b', 'POST', n % 2 ? 'DELETE' : 'c'].map((step) => `${tab} ${n} ${step}`),
        );
        expect(steps.filter((step) => step.startsWith(`${tab} `))).toEqual(own.flat());
      }
      expect(await rowsIn(last)).toEqual(api.rows);
      expect(
        await run(last, () => [tracker.rows.count(), tracker.box.rejected(), tracker.errors]),
      ).toEqual([32, [], []]);
    } finally {
      await browser.quit();
      await server.close();
    }
  });
}
