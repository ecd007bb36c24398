import { codes } from '../../../spec-support/app';
import { inJournal, recordsOf } from '../../../spec-support/journal';
import { rowsUpTo, useJournal } from '../../../spec-support/journal-pages';
import { KEY } from '../../../spec-support/persisted';

describe('an idbJournal that is damaged', () => {
  const { database, errors, journal, page, loaded, filled } = useJournal();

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
      expect([await loaded(), await loaded(), codes(errors)]).toEqual([good, good, ['unreadable']]);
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
      expect([await loaded(), codes(errors)]).toEqual([{ rows: [], note: 'new' }, ['unreadable']]);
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
