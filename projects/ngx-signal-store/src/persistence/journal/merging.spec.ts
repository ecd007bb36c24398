import { provideStores, withPersistence } from 'ngx-signal-store';
import { z } from 'zod';
import { sleep, until, watchAll } from '../../../spec-support/app';
import { rowsUpTo, silence, useJournal } from '../../../spec-support/journal-pages';

describe('idbJournal merges', () => {
  const { errors, page, loaded, filled } = useJournal();

  it('without withTabSync, and wakes one row', async () => {
    const provider = provideStores(withPersistence());
    const [here, there] = [await filled(3), await page({}, {}, provider)];
    const woken = watchAll([0, 1, 2].map((id) => there.rows.item(id)));
    here.rows.update(1, { text: 'edited' });
    await until(() => there.rows.snapshot()[1].text === 'edited');
    expect(woken()).toEqual([1]);
  });

  it('saves that are made at once', async () => {
    await filled(1);
    const all = [await page(), await page(), await page()];
    for (let round = 0; round < 10; round++) {
      for (const [at, { rows }] of all.entries()) rows.add({ id: 100 * (at + 1) + round });
      await sleep(round % 3);
    }
    await until(() => all.every(({ rows }) => rows.count() === 31));
    expect(all.map(({ store }) => store.snapshot())).toEqual(Array(3).fill(await loaded()));
  });

  it('the unsaved edits of a tab that has fallen behind a fold', async () => {
    const [here, frozen] = [await filled(3), await page({ debounce: 60_000 })];
    silence();
    frozen.rows.update(2, { text: 'frozen' });
    here.rows.remove(0);
    for (let n = 1; n <= 40; n++) {
      here.rows.update(2, { n });
      await here.flush();
    }
    await frozen.flush();
    expect((await loaded()).rows).toEqual([rowsUpTo(2)[1], { id: 2, text: 'frozen', n: 40 }]);
  });

  it('again if the journal moves while an asynchronous schema runs', async () => {
    const here = await filled(3);
    let meanwhile: (() => Promise<void>) | undefined;
    const schema = z.any().refine(async () => {
      const work = meanwhile;
      meanwhile = undefined;
      await (work?.() ?? sleep());
      return true;
    });
    const strict = await page({ schema });
    silence();
    const edit = (id: number) => (here.rows.update(id, { n: 1 }), here.flush());
    await edit(0);
    meanwhile = () => edit(1);
    strict.rows.update(2, { n: 1 });
    await strict.flush();
    expect([(await loaded()).rows.map(({ n }) => n), errors]).toEqual([[1, 1, 1], []]);
  });
});
