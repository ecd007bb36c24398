import { TestBed } from '@angular/core/testing';
import { createStore, get, keys, set } from 'idb-keyval';
import {
  EntityStore,
  persistenceOf,
  SignalStore,
  StoreRegistry,
  withTabSync,
} from 'ngx-signal-store';
import { idbStorage } from 'ngx-signal-store/idb';
import {
  collect,
  describeUnderBothProviders,
  inApp,
  sleep,
  startApp,
  withCode,
} from '../../../spec-support/app';
import { KEY, logOut, open } from '../../../spec-support/persisted';
import { useEmptyStorage } from '../../../spec-support/storage';
import kept from '../fixtures/format-1-keep.json';

describeUnderBothProviders('saved data at logout', [withTabSync()], () => {
  const reload = () => startApp();
  useEmptyStorage();
  beforeEach(reload);

  it('stays with keepOnLogout, whether its store is live or not', async () => {
    const create = (name: string) =>
      inApp(() => new SignalStore({ dark: false }, { name, persist: true, keepOnLogout: true }));
    localStorage.setItem('signal-store:fixture', JSON.stringify(kept));
    localStorage.setItem('signal-store:unmarked', '{"dark":true}');
    create('unmarked');
    create('lazy').set('dark', true);
    reload();
    const live = create('live');
    live.set('dark', true);
    await logOut();
    expect(
      [live, ...['lazy', 'unmarked', 'fixture'].map(create)].map((store) => store.snapshot().dark),
    ).toEqual(Array(4).fill(true));
    expect(
      () => new SignalStore(open({ a: {} }).slice('a'), { keepOnLogout: true }),
    ).toThrowMatching(withCode('bad-argument'));
  });

  it('leaves no copy of an object that the app had put into IndexedDB', async () => {
    const own = createStore('objects', 'keyval');
    await set(KEY, { n: 5 }, own);
    await persistenceOf(open({ n: 0 }, { storage: idbStorage({ database: 'objects' }) })).ready;
    expect(await get(`${KEY}:unreadable`, own)).toEqual({ n: 5 });
    await logOut();
    expect(await keys<string>(own)).toEqual([]);
  });

  for (const removed of [false, true]) {
    it(`is not shown by a store on a row that ${removed ? 'was removed before' : 'is still there'}`, async () => {
      const list = inApp(() => new EntityStore<{ id: number; text: string }>([]));
      list.add({ id: 1, text: 'private' });
      const row = new SignalStore(list.item(1));
      const text = row.select('text');
      if (removed) list.clear();
      const seen: unknown[] = [text()];
      await logOut();
      expect([...seen, text(), row.snapshot(), row.firstState]).toEqual([
        'private',
        undefined,
        undefined,
        undefined,
      ]);
    });
  }

  it('is gone when loggedOut$ emits, once', async () => {
    const store = open({ n: 0 });
    store.set('n', 1);
    const seen: number[] = [];
    TestBed.inject(StoreRegistry).loggedOut$.subscribe(() => seen.push(store.snapshot().n));
    const all = collect(TestBed.inject(StoreRegistry).loggedOut$);
    await logOut();
    await sleep(30);
    expect([seen, all.length]).toEqual([[0], 1]);
  });
});
