import { persistenceOf } from 'ngx-signal-store';
import { idbStorage } from 'ngx-signal-store/idb';
import { codes, startApp } from '../../../spec-support/app';
import { failPuts, openDatabase, useDatabase } from '../../../spec-support/idb';
import { KEY, open } from '../../../spec-support/persisted';
import { useEmptyStorage } from '../../../spec-support/storage';

describe('idbStorage', () => {
  let errors: ReturnType<typeof startApp>;
  const database = useDatabase();
  const create = () => open({ n: 0 }, { storage: idbStorage({ database: database() }) });
  useEmptyStorage();
  beforeEach(() => (errors = startApp()));

  it('loads a left-over copy that is over the quota', async () => {
    localStorage.setItem(`signal-store:#idb:${database()}:${KEY}`, '{"n":5}');
    failPuts();
    const store = create();
    await persistenceOf(store).ready;
    expect([store.snapshot(), errors]).toEqual([{ n: 5 }, []]);
  });

  it('reports a database without its object store, and does not block an upgrade of it', async () => {
    (await openDatabase(database(), 1)).close();
    await persistenceOf(create()).ready;
    expect([codes(errors), `${errors[0].cause}`]).toEqual([
      ['storage-failed'],
      jasmine.stringContaining('no object store "keyval"'),
    ]);
    (await openDatabase(database(), 2)).close();
  });

  it('recovers after opening has failed once', async () => {
    const opening = spyOn(indexedDB, 'open').and.throwError('unknown');
    const store = create();
    await persistenceOf(store).ready;
    opening.and.callThrough();
    store.set('n', 1);
    await persistenceOf(store).flush();
    expect([codes(errors), persistenceOf(store).status()]).toEqual([['storage-failed'], 'ready']);
  });
});
