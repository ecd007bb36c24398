import { memoryStorage } from 'ngx-signal-store';
import { idbJournal } from 'ngx-signal-store/idb';
import { sleep } from '../../spec-support/app';
import { row, useQueryTabs } from '../../spec-support/query-tabs';

describe("another tab's older data never replaces newer", () => {
  const { openApp, database } = useQueryTabs();

  for (const kind of ['text', 'journal']) {
    describe(`across tabs that share a ${kind}`, () => {
      async function twoTabs() {
        const memory = memoryStorage();
        const storage =
          kind === 'text' ? { ...memory, shared: true } : idbJournal({ database: database() });
        const open = async () => {
          const app = await openApp();
          const page = app.page({ storage, debounce: 60_000 });
          await page.flush();
          await app.answer(row(1), row(2));
          return { ...app, ...page };
        };
        const [a, b] = [await open(), await open()];
        const save = async (...order: (typeof a)[]) => {
          for (const { flush } of order) await flush().then(() => sleep(5));
        };
        await save(a, b, a);
        const names = () =>
          [a, b].map(({ into }) =>
            into
              .snapshot()
              .map(({ name }) => name)
              .join(),
          );
        const ask = async ({ list }: typeof a) => (await sleep(2), list.reload(), await sleep(2));
        return { a, b, save, names, ask };
      }

      for (const isHeard of [true, false]) {
        it(`when a call succeeds during the other's request, which ${isHeard ? 'hears' : 'does not hear'} of it in time`, async () => {
          const { a, b, save, names, ask } = await twoTabs();
          const call = a.call(() => [a.into.update(1, { name: 'mine' }), a.into.remove(2)]);
          await save(a, b);
          await ask(b);
          call.succeed();
          if (isHeard) await save(a, b);
          await b.answer(row(1), row(2));
          if (isHeard) expect(names()).toEqual(['mine', 'mine']);
          await save(b);
          expect(names()[0]).toBe('mine');
          await save(a, b, a);
          expect(names()).toEqual(['mine', 'mine']);
        });
      }

      for (const first of ['earlier', 'later']) {
        it(`when the ${first} of two replies is saved first`, async () => {
          const { a, b, save, names, ask } = await twoTabs();
          await ask(a);
          await ask(b);
          await a.answer(row(1, 'v1'), row(2));
          if (first === 'earlier') await save(a, b);
          await b.answer(row(1, 'v2'), row(2));
          await save(b, a, b);
          expect(names()).toEqual(['v2,old', 'v2,old']);
        });
      }

      it("when a call is rolled back during the other's request", async () => {
        const { a, b, save, names, ask } = await twoTabs();
        const call = a.call(() => a.into.update(1, { name: 'mine' }));
        await save(a, b);
        await ask(b);
        call.fail();
        await save(a, b);
        await b.answer(row(1, 'v2'), row(2));
        await save(b, a);
        expect(names()).toEqual(['v2,old', 'v2,old']);
      });

      it('when the clock is set back after a write', async () => {
        const { a, b, save, names } = await twoTabs();
        a.into.update(1, { name: 'mine' });
        await save(a, b);
        const earlier = Date.now() - 5000;
        spyOn(Date, 'now').and.returnValue(earlier);
        b.list.reload();
        await b.answer(row(1, 'v2'), row(2));
        await save(b, a);
        expect(names()).toEqual(['v2,old', 'v2,old']);
      });
    });
  }
});
