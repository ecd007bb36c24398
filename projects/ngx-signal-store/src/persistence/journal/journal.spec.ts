import { EntityStore, persistenceOf, provideStores, withPersistence } from 'ngx-signal-store';
import { idbStorage } from 'ngx-signal-store/idb';
import { z } from 'zod';
import { codes, sleep, until, watchAll } from '../../../spec-support/app';
import { deleteDatabase, failPuts } from '../../../spec-support/idb';
import { entriesOf, inJournal, recordsOf } from '../../../spec-support/journal';
import { DEFAULTS, Row, rowsUpTo, silence, useJournal } from '../../../spec-support/journal-pages';
import { KEY } from '../../../spec-support/persisted';
import fixture from '../fixtures/journal-1.json';

describe('idbJournal', () => {
  const { database, tab, errors, journal, page, loaded, filled } = useJournal();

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

  describe('merges', () => {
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

  describe('that is damaged', () => {
    const damages: Record<string, (objects: IDBObjectStore, key: IDBValidKey) => unknown> = {
      'cut off': (objects, key) => objects.put('[3,[[', key),
      missing: (objects, key) => objects.delete(key),
      'no text': (objects, key) => objects.put({ n: 1 }, key),
      'half right': (objects, key) =>
        objects.put('[3,[[["state","note"],"half"],[["state","rows",9,"n"],1]]]', key),
    };
    for (const [name, damage] of Object.entries(damages)) {
      it(`loads the state before an entry that is ${name}, and reports it once`, async () => {
        const first = await filled(1);
        for (const note of ['good', 'bad', 'later']) {
          first.store.set('note', note);
          await first.flush();
        }
        first.close();
        await inJournal(database(), (objects) => damage(objects, [KEY, 3]));
        const good = { rows: rowsUpTo(1), note: 'good' };
        expect([await loaded(), await loaded(), codes(errors)]).toEqual([
          good,
          good,
          ['unreadable'],
        ]);
        expect(await journal().getItem(`${KEY}:unreadable`)).toContain('later');
      });
    }

    for (const [name, key] of Object.entries({ snapshot: [KEY, 0], head: [KEY, 'head'] })) {
      it(`sets everything aside if its ${name} is gone, and saves again`, async () => {
        const first = await filled(1);
        first.store.set('note', 'entry');
        await first.flush();
        first.close();
        await inJournal(database(), (objects) => objects.delete(key));
        const { store, flush } = await page();
        store.set('note', 'new');
        await flush();
        expect([await loaded(), codes(errors)]).toEqual([
          { rows: [], note: 'new' },
          ['unreadable'],
        ]);
        expect(await journal().getItem(`${KEY}:unreadable`)).toContain('entry');
      });
    }

    it('is left alone if a newer release wrote it', async () => {
      const { store, flush } = await filled(1);
      await inJournal(database(), (objects) => objects.put({ layout: 2 }, [KEY, 'head']));
      const before = await recordsOf(database());
      store.set('note', 'a');
      await flush();
      expect([await recordsOf(database()), codes(errors)]).toEqual([before, ['newer-data']]);
    });
  });

  describe('takes over', () => {
    afterEach(() => deleteDatabase('keyval-store'));

    for (const source of ['local storage', 'idbStorage']) {
      const storage = () => (source === 'idbStorage' ? idbStorage() : localStorage);
      async function saveOld(note: string) {
        const app = await tab();
        const store = app.open(DEFAULTS, { storage: storage() });
        store.set('note', note);
        await persistenceOf(store).flush();
        app.close();
      }

      it(`what ${source} holds, with its version, and only once`, async () => {
        await saveOld('old');
        const mark = (state: typeof DEFAULTS) => ({ ...state, note: `${state.note}!` });
        const options = { version: 1, migrations: { 1: mark } };
        expect((await loaded(options)).note).toBe('old!');
        await saveOld('later');
        expect((await loaded(options)).note).toBe('old!');
      });

      for (const how of ['clear', 'logOut'] as const) {
        it(`nothing from ${source} after ${how}, which removes that too`, async () => {
          await saveOld('old');
          await (await page())[how]();
          expect((await storage().getItem(KEY)) ?? null).toBeNull();
          await saveOld('later');
          expect(await loaded()).toEqual(DEFAULTS);
        });
      }

      it(`nothing from ${source} after a logout before the store was ever created`, async () => {
        await saveOld('old');
        await (await tab(provideStores(withPersistence({ storage: journal() })))).logOut();
        expect([(await storage().getItem(KEY)) ?? null, await loaded()]).toEqual([null, DEFAULTS]);
      });
    }

    it('nothing from idbStorage after a logout before there was any journal', async () => {
      await idbStorage().setItem(KEY, '{"note":"private"}');
      await (await tab()).logOut();
      expect(await loaded()).toEqual(DEFAULTS);
    });

    it('idbStorage before local storage', async () => {
      localStorage.setItem(KEY, '{"note":"local"}');
      await idbStorage().setItem(KEY, '{"note":"idb"}');
      expect((await loaded()).note).toBe('idb');
    });

    it('without creating a database for that', async () => {
      await deleteDatabase('keyval-store');
      await filled(1);
      expect((await indexedDB.databases()).map(({ name }) => name)).not.toContain('keyval-store');
    });
  });

  describe('at logout', () => {
    it('loses every default key, even if the page has not used it', async () => {
      const kept = { keepOnLogout: true, name: 'kept' };
      for (const app of [
        await filled(1),
        await filled(1, {}, kept),
        await filled(1, { key: 'own' }),
      ]) {
        app.close();
      }
      await journal().setItem(`${KEY}:unreadable`, 'private');
      await (await tab()).logOut();
      expect(await journal().keys!()).toEqual(['own', 'signal-store:kept']);
    });

    for (const saved of [0, 1]) {
      it(`logs out a tab that has missed it, with ${saved} rows saved, and keeps the next user's`, async () => {
        const frozen = await page({ debounce: 60_000, omit: ['note'] });
        if (saved) frozen.rows.add({ id: 0 });
        await frozen.flush();
        frozen.rows.add({ id: 1 });
        frozen.store.set('note', 'private');
        silence();
        const here = await page();
        void here.logOut();
        here.rows.add({ id: 2 });
        await here.flush();
        await frozen.flush();
        await until(() => frozen.rows.count() === 1);
        expect([frozen.store.snapshot(), await loaded()]).toEqual(
          Array(2).fill({ rows: [{ id: 2 }], note: '' }),
        );
      });
    }

    it('shows nothing to a store that is created while it is under way, and keeps its write', async () => {
      (await filled(1)).close();
      const app = await tab();
      const done = app.logOut();
      const store = app.open(DEFAULTS, { storage: journal() });
      store.set('note', 'next');
      await Promise.all([done, persistenceOf(store).flush()]);
      expect([store.snapshot(), await loaded()]).toEqual(Array(2).fill({ rows: [], note: 'next' }));
    });

    it('logs out a tab with sync: false too', async () => {
      const other = await filled(1, { sync: false });
      await (await page()).logOut();
      other.store.set('note', 'next');
      await other.flush();
      expect((await loaded()).rows).toEqual([]);
    });

    it('is erased by the next page if this one closes first', async () => {
      const first = await filled(1);
      const stuck = spyOn(IDBObjectStore.prototype, 'getAllKeys').and.returnValue({} as IDBRequest);
      void first.logOut();
      await until(() => stuck.calls.count() === 2);
      stuck.and.callThrough();
      expect(await loaded()).toEqual(DEFAULTS);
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
