import { EntityStore, persistenceOf } from 'ngx-signal-store';
import { codes, until } from '../../../spec-support/app';
import { deleteDatabase, failPuts } from '../../../spec-support/idb';
import { entriesOf, inJournal, recordsOf } from '../../../spec-support/journal';
import { Row, rowsUpTo, useJournal } from '../../../spec-support/journal-pages';
import { KEY } from '../../../spec-support/persisted';
import fixture from '../fixtures/journal-1.json';

describe('idbJournal', () => {
  const { database, tab, errors, journal, loaded, filled } = useJournal();

  describe('saves', () => {
    it('only the edit, after a first snapshot', async () => {
      const { rows, store, flush } = await filled(2000);
      const put = spyOn(IDBObjectStore.prototype, 'put').and.callThrough();
      const edits = [
        () => rows.update(1000, { text: 'edited' }),
        () => rows.add({ id: -1 }, { at: 500 }),
        () => rows.remove(7),
        () => rows.move(3, 1900),
        () => [rows.update(5, { text: 'typo' }), rows.update(5, { text: 'Row 5' })],
      ];
      for (const edit of edits) {
        put.calls.reset();
        edit();
        await flush();
        expect(JSON.stringify(put.calls.allArgs()).length).toBeLessThan(1000);
      }
      expect([await loaded(), errors]).toEqual([store.snapshot(), []]);
    });

    it("within three times the state's size, by folding", async () => {
      const { rows, store, flush } = await filled(1000);
      let largest = 0;
      for (let n = 0; n < 300; n++) {
        rows.update(n, { text: `${n}`.repeat(20) });
        await flush();
        if (n % 10) continue;
        const size = JSON.stringify(await recordsOf(database())).length;
        largest = Math.max(largest, size / JSON.stringify(store.snapshot()).length);
      }
      expect(largest).toBeLessThan(3);
      expect((await entriesOf(database())).length).toBeLessThan(100);
      expect(await loaded()).toEqual(store.snapshot());
    });

    it('a new snapshot when most of the state goes', async () => {
      const { rows, flush } = await filled(5000);
      rows.clear();
      await flush();
      expect(JSON.stringify(await recordsOf(database()))).not.toContain('Row');
    });

    it('a Map or a Date that was changed in place', async () => {
      const initial = () => ({ inner: { tags: new Map([['a', 1]]) }, n: 0 });
      const store = (await tab()).open(initial(), { storage: journal() });
      store.set('n', 1);
      await persistenceOf(store).flush();
      store.setState(({ inner }) => ({ inner: { tags: inner.tags.set('b', 2) } }));
      await persistenceOf(store).flush();
      expect(await journal().getItem(KEY)).toContain('["b",2]');
    });

    it('nothing over the quota, reports that once, and recovers', async () => {
      const { rows, flush } = await filled(2);
      const put = failPuts();
      for (const text of ['a', 'b']) {
        rows.update(0, { text });
        await flush();
      }
      put.and.callThrough();
      expect([codes(errors), (await loaded()).rows]).toEqual([['storage-failed'], rowsUpTo(2)]);
      rows.update(1, { text: 'c' });
      await flush();
      expect((await loaded()).rows.map(({ text }) => text)).toEqual(['b', 'c']);
    });

    it('everything again after the app has deleted the database', async () => {
      const { store, flush } = await filled(2);
      await deleteDatabase(database());
      store.set('note', 'a');
      await flush();
      expect([await loaded(), errors]).toEqual([{ rows: rowsUpTo(2), note: 'a' }, []]);
    });

    it('rows with ids of their own, which load before an EntityStore is mounted', async () => {
      const { open, injector } = await tab();
      const store = open({ rows: [] as { code: string; n: number }[] }, { storage: journal() });
      const rows = new EntityStore(store.slice('rows'), { id: (row) => row.code, injector });
      for (const code of ['a', 'b']) {
        rows.add({ code, n: 0 });
        rows.update('a', { n: rows.count() });
        await persistenceOf(store).flush();
      }
      expect((await loaded()).rows as unknown).toEqual(rows.snapshot());
    });
  });

  it('is a storage like any other', async () => {
    const storage = journal();
    await storage.setItem('plain', 'any text');
    const { store, flush } = await filled(1);
    store.set('note', 'entry');
    await flush();
    expect([
      await storage.getItem('plain'),
      JSON.parse((await storage.getItem(KEY))!).state,
    ]).toEqual(['any text', store.snapshot()]);
    await storage.setItem(KEY, '{"note":"replaced"}');
    await until(() => store.snapshot().note === 'replaced');
    await storage.removeItem('plain');
    expect([await storage.getItem('plain'), await storage.keys!()]).toEqual([null, [KEY]]);
  });

  it('opens layout 1', async () => {
    await journal().keys!();
    await inJournal(database(), (objects) => {
      for (const [key, value] of fixture.records as unknown[][]) {
        objects.put(value, key as IDBValidKey);
      }
    });
    for (const [name, text] of Object.entries(fixture.notes)) {
      localStorage.setItem(name.replace('signal-store-journal', database()), text as string);
    }
    const initial = { rows: [] as Row[], tags: new Map<string, Date>(), gone: 0, prefs: null };
    const store = (await tab()).open(initial, { storage: journal(), version: 2 });
    await persistenceOf(store).ready;
    expect([store.snapshot() as unknown, errors]).toEqual([
      {
        rows: [{ id: 3, text: 'noted' }, { id: 2, text: 'edited' }, { id: 4 }],
        tags: new Map([['b', new Date(0)]]),
        prefs: { theme: 'dark' },
      },
      [],
    ]);
  });
});
