import { TestBed } from '@angular/core/testing';
import { memoryStorage, persistenceOf, StateStorage, StoreRegistry } from 'ngx-signal-store';
import { idbStorage } from 'ngx-signal-store/idb';
import { codes, sleep, startApp, until } from '../../../spec-support/app';
import { openDatabase, useDatabase } from '../../../spec-support/idb';
import { KEY, open } from '../../../spec-support/persisted';
import { savedState, slowStorage, useEmptyStorage } from '../../../spec-support/storage';

const logOut = () => TestBed.inject(StoreRegistry).restartAll();

describe('a logout that the page does not live to finish', () => {
  let inner: StateStorage;
  /** A storage that answers until the page closes, and the same data as the next page reaches it. */
  let first: ReturnType<typeof slowStorage>;
  let next: StateStorage;
  useEmptyStorage();
  beforeEach(() => {
    first = slowStorage((inner = memoryStorage()));
    next = { ...inner, getItem: async (key) => inner.getItem(key) as string };
    startApp();
  });

  async function saveAndLogOut(storage: StateStorage) {
    open({ n: 0 }, { storage }).set('n', 1);
    await first.drain();
    void logOut();
  }

  for (const emptied of [false, true]) {
    it(`is finished by the next page${emptied ? ', even if the app empties local storage' : ''}`, async () => {
      await saveAndLogOut(first.storage);
      if (emptied) localStorage.clear();
      window.dispatchEvent(new Event('pagehide'));
      startApp();
      const store = open({ n: 0 }, { storage: next });
      await persistenceOf(store).ready;
      expect([store.snapshot().n, inner.getItem(KEY)]).toEqual([0, null]);
      await until(() => !localStorage.length);
    });
  }

  it('leaves what the next user has saved since, in another tab', async () => {
    await saveAndLogOut(first.storage);
    const savedAt = Date.now() + 1;
    const clock = { savedAt, floor: savedAt, stamps: [] };
    inner.setItem(KEY, JSON.stringify({ $signalStore: 1, version: 0, clock, state: { n: 2 } }));
    startApp();
    const store = open({ n: 0 }, { storage: next });
    await persistenceOf(store).ready;
    expect(store.snapshot().n).toBe(2);
  });

  it('still reaches the stores that are not created', async () => {
    for (const name of ['demo', 'lazy']) inner.setItem(`signal-store:${name}`, '{"n":1}');
    startApp({ persist: { storage: { ...first.storage, keys: inner.keys } } });
    void logOut();
    startApp({ persist: { storage: next } });
    const store = open({ n: 0 });
    await persistenceOf(store).ready;
    expect([store.snapshot().n, savedState('demo', inner)]).toEqual([0, undefined]);
    TestBed.inject(StoreRegistry);
    await until(() => !localStorage.length);
    expect(inner.keys!()).toEqual([]);
  });
});

describe('a logout that IndexedDB does not answer', () => {
  const database = useDatabase();
  useEmptyStorage();

  it('is reported, and ends when the database is free', async () => {
    const errors = startApp();
    await persistenceOf(open({ n: 0 }, { storage: idbStorage({ database: database() }) })).ready;
    const own = await openDatabase(database());
    await new Promise((blocked) => (indexedDB.deleteDatabase(database()).onblocked = blocked));
    const timers = spyOn(window, 'setTimeout').and.callThrough();
    const done = logOut();
    await sleep(50);
    for (const [callback, ms] of timers.calls.allArgs()) {
      if (ms! > 1000 && ms! <= 5000) (callback as () => void)();
    }
    expect(codes(errors)).toEqual(['storage-failed']);
    own.close();
    await done;
  });
});
