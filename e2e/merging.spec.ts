import { BrowserContext, Page } from '@playwright/test';
import type { EntityStore } from 'ngx-signal-store';
import { RELEASES } from './support/bundle';
import { expect, test } from './support/fixtures';

interface Row {
  id: number;
  n: number;
}
declare global {
  var list: EntityStore<Row>;
}

async function openTab(
  context: BrowserContext,
  url: string,
  storage: string,
  rows = 0,
  debounce = 0,
) {
  const page = await context.newPage();
  await page.goto(url);
  await page.evaluate(
    async ([storage, length, debounce]) => {
      await lab.start();
      globalThis.store = lab.create(
        { rows: Array.from({ length }, (_, id) => ({ id, n: 0 })), view: {}, note: '' },
        {
          name: 'tabs',
          persist: { storage: storage === 'local' ? 'local' : lab.idbStorage(), debounce },
        },
      );
      globalThis.list = new lab.EntityStore<Row>(store.slice('rows') as never);
      await lab.persistenceOf(store).ready;
    },
    [storage, rows, debounce] as const,
  );
  return page;
}

const stateOf = (page: Page) =>
  page.evaluate(() => store.snapshot() as { rows: Row[]; view: object; note: string });

for (const storage of ['local', 'IndexedDB']) {
  for (const [count, debounce] of [
    [2, 0],
    [2, 300],
    [4, 0],
    [4, 300],
  ]) {
    test(`${count} tabs each edit and add 100 rows, and none is lost: ${storage}, debounce ${debounce}`, async ({
      context,
      labUrl,
    }) => {
      const open = () => openTab(context, labUrl, storage, count * 100, debounce);
      const tabs: Page[] = [];
      while (tabs.length < count) tabs.push(await open());
      await Promise.all(
        tabs.map((tab, side) =>
          tab.evaluate(async (side) => {
            for (let id = side * 100; id < side * 100 + 100; id++) {
              list.update(id, { n: 1 });
              list.add({ id: 1000 + id, n: 1 });
              store.setState(({ view }) => ({ view: { ...(view as object), [id]: 1 } }));
              await new Promise((resolve) => setTimeout(resolve, (id * 7 + side) % 21));
            }
          }, side),
        ),
      );
      await expect(async () => {
        const [first, ...others] = await Promise.all(tabs.map(stateOf));
        expect([
          first.rows.length,
          first.rows.filter(({ n }) => n).length,
          Object.keys(first.view).length,
        ]).toEqual([count * 200, count * 200, count * 100]);
        for (const other of others) expect(other).toEqual(first);
      }).toPass({ timeout: 20_000 });
      expect(await stateOf(await open())).toEqual(await stateOf(tabs[0]));
      for (const tab of tabs) expect(await tab.evaluate(() => lab.errors.map(String))).toEqual([]);
    });
  }

  for (const version of Object.keys(RELEASES)) {
    test(`a tab of release ${version} and new tabs follow each other: ${storage}`, async ({
      context,
      labUrl,
    }) => {
      const tabs = [
        await openTab(context, `${labUrl}/${version}.html`, storage),
        await openTab(context, labUrl, storage),
        await openTab(context, labUrl, storage),
      ];
      const [old, one, two] = tabs;
      const allShow = async (expected: object) => {
        for (const tab of tabs) await expect.poll(() => stateOf(tab)).toMatchObject(expected);
      };
      await one.evaluate(() => list.add({ id: 0, n: 0 }));
      await allShow({ rows: [{ id: 0, n: 0 }] });
      await old.evaluate(() => list.update(0, { n: 1 }));
      await allShow({ rows: [{ id: 0, n: 1 }] });
      for (let round = 1; round <= 15; round++) {
        const at = Date.now() + 60;
        await Promise.all([
          old.evaluate(
            ([round, at]) => {
              while (Date.now() < at);
              store.set('note', `${round}`);
            },
            [round, at],
          ),
          two.evaluate(
            ([round, at]) => {
              while (Date.now() < at);
              list.add({ id: round, n: 0 });
            },
            [round, at],
          ),
        ]);
        await allShow({
          note: `${round}`,
          rows: Array.from({ length: round + 1 }, (_, id) => ({ id })),
        });
      }
    });
  }
}
