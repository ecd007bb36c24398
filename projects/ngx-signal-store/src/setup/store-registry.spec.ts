import { TestBed } from '@angular/core/testing';
import {
  memoryStorage,
  persistenceOf,
  SignalStore,
  StoreRegistry,
  withTabSync,
} from 'ngx-signal-store';
import {
  codes,
  describeUnderBothProviders,
  inApp,
  inScope,
  sleep,
  startApp,
} from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, slowStorage, useEmptyStorage } from '../../spec-support/storage';

const logOut = () => TestBed.inject(StoreRegistry).restartAll();

describeUnderBothProviders('logout', [withTabSync()], () => {
  useEmptyStorage();
  beforeEach(() => startApp());

  it('restarts every store at once, past any veto, and forgets firstState', async () => {
    localStorage.setItem(KEY, '{"n":5}');
    const saved = open({ n: 0 });
    const strict = inApp(
      () => new SignalStore({ n: 0 }, { plugins: [{ beforeChange: ({ state }) => state.n > 0 }] }),
    );
    strict.set('n', 1);
    const heard: number[] = [];
    saved.changes$.subscribe(() => heard.push(strict.snapshot().n));
    await logOut();
    saved.resetState();
    await sleep();
    expect([saved.snapshot().n, heard, localStorage.length]).toEqual([0, [0], 0]);
    saved.set('n', 7);
    await sleep();
    expect(savedState('demo')).toEqual({ n: 7 });
  });

  it('works without the provider', async () => {
    startApp(null);
    const store = inApp(() => new SignalStore({ n: 0 }));
    store.set('n', 1);
    await logOut();
    expect(store.snapshot().n).toBe(0);
  });

  it('clears stores that are not created yet, and set-aside copies, but nothing else', async () => {
    const { getItem, setItem, removeItem } = memoryStorage();
    const storage = { getItem, setItem, removeItem };
    startApp({ persist: { storage } });
    open({ n: 0 }).set('n', 1);
    startApp({ persist: { storage } });
    for (const area of [localStorage, sessionStorage]) {
      for (const key of ['signal-store:lazy', 'signal-store:lazy:unreadable', 'theirs']) {
        area.setItem(key, '{}');
      }
    }
    localStorage.setItem('custom', '{');
    localStorage.setItem('custom:unreadable', '[');
    open({ n: 0 }, { storage: 'local', key: 'custom' });
    expect(getItem(KEY)).not.toBeNull();
    await logOut();
    expect([Object.keys(localStorage), Object.keys(sessionStorage), getItem(KEY)]).toEqual([
      ['theirs'],
      ['theirs'],
      null,
    ]);
  });

  it('drops a debounced save', async () => {
    open({ n: 0 }, { debounce: 5 }).set('n', 1);
    await logOut();
    await sleep(20);
    expect(localStorage.length).toBe(0);
  });

  for (const during of ['read', 'save', 'save of a destroyed store']) {
    it(`wins over a pending ${during}, and saving still works`, async () => {
      const slow = slowStorage();
      const create = () =>
        new SignalStore({ n: 0, m: 0 }, { name: 'demo', persist: { storage: slow.storage } });
      slow.inner.setItem(KEY, '{"n":5}');
      const [first, destroy] = inScope(create);
      if (during !== 'read') await slow.drain();
      first.set('n', 6);
      await sleep();
      if (during.includes('destroyed')) destroy();
      await Promise.all([logOut(), slow.drain()]);
      expect(slow.inner.getItem(KEY)).toBeNull();
      const store = during.includes('destroyed') ? inApp(create) : first;
      store.resetState();
      store.set('m', 1);
      await slow.drain();
      expect([store.snapshot(), savedState('demo', slow.inner)]).toEqual([
        { n: 0, m: 1 },
        { n: 0, m: 1 },
      ]);
    });
  }

  it('keeps what the next user writes while it is under way', async () => {
    const slow = slowStorage();
    startApp({ persist: { storage: slow.storage } });
    const store = open({ n: 0, m: 0 });
    store.set('n', 1);
    await slow.drain();
    const done = logOut();
    store.set('m', 2);
    await Promise.all([done, slow.drain()]);
    expect(savedState('demo', slow.inner)).toEqual({ n: 0, m: 2 });
  });

  it('reaches a tab that slept through it and through the next login', async () => {
    const asleep = open({ n: 0, m: 0 });
    asleep.set('n', 1);
    await sleep(5);
    // A second store under another key plays the other tab, whose changes this one does not hear.
    const other = open({ n: 0, m: 0 }, { key: 'elsewhere' });
    await persistenceOf(other).clear();
    other.set('m', 2);
    await sleep();
    localStorage.setItem(KEY, localStorage.getItem('elsewhere')!);
    window.dispatchEvent(new Event('pageshow'));
    expect([asleep.snapshot(), savedState('demo')]).toEqual([
      { n: 0, m: 2 },
      { n: 0, m: 2 },
    ]);
  });

  it('reports a storage that it cannot clear', async () => {
    const errors = startApp({
      persist: {
        storage: { ...memoryStorage(), keys: () => Promise.reject(new Error('offline')) },
      },
    });
    await logOut();
    expect(codes(errors)).toEqual(['storage-failed']);
  });

  it('clears a store that is created while it is under way', async () => {
    const slow = slowStorage();
    startApp({ persist: { storage: { ...slow.storage, keys: async () => [KEY] } } });
    slow.inner.setItem(KEY, '{"n":5}');
    const done = logOut();
    const store = open({ n: 0, m: 0 });
    store.set('m', 1);
    await Promise.all([done, slow.drain()]);
    expect([store.snapshot(), savedState('demo', slow.inner)]).toEqual([
      { n: 0, m: 1 },
      { n: 0, m: 1 },
    ]);
  });

  it('clears a key that was only ever read from the global storage', async () => {
    const { getItem, setItem, removeItem } = memoryStorage();
    const storage = { getItem, setItem, removeItem };
    setItem(KEY, '{"n":5}');
    startApp({ persist: { storage } });
    open({ n: 0 }, { storage });
    await sleep();
    startApp({ persist: { storage } });
    await logOut();
    expect(getItem(KEY)).toBeNull();
  });
});
