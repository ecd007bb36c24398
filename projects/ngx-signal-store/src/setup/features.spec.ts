import { makeStateKey, TransferState } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  persistenceOf,
  provideStores,
  SignalStore,
  StoreFeature,
  StoreOptions,
  StoreRegistry,
  withDefaults,
  withDevtools,
  withPersistence,
  withTabSync,
  withTransfer,
} from 'ngx-signal-store';
import { provideSignalStoreTesting } from 'ngx-signal-store/testing';
import { inApp, sleep, startApp, until } from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

describe('provideStores', () => {
  const start = (...features: StoreFeature[]) => startApp(null, [provideStores(...features)]);
  const create = (options: StoreOptions<{ n: number }> = {}) =>
    inApp(() => new SignalStore({ n: 0 }, { name: 'demo', ...options }));
  useEmptyStorage();

  for (const [missing, features, options] of [
    ['withPersistence', [withTabSync()], { persist: true }],
    ['withTabSync', [withPersistence('session')], { persist: { sync: true } }],
    ['withTransfer', [], { transfer: true }],
  ] as const) {
    it(`names ${missing} if a store needs it, and the store still works`, async () => {
      const warn = spyOn(console, 'warn');
      const errors = start(...features);
      const store = create(options);
      store.set('n', 1);
      await sleep();
      expect([store.snapshot().n, localStorage.length, errors]).toEqual([1, 0, []]);
      expect(warn.calls.allArgs()).toEqual([[jasmine.stringContaining(`${missing}()`)]]);
    });
  }

  it('gives a store that cannot be saved an idle persistence', async () => {
    spyOn(console, 'warn');
    start();
    const persistence = persistenceOf(create({ persist: true }));
    await persistence.ready;
    expect(persistence.status()).toBe('ready');
  });

  it('sets the options of every store with withDefaults', () => {
    const plugin = { beforeChange: ({ state }: { state: unknown }) => (state as never)['n'] < 2 };
    start(withDefaults({ plugins: [plugin], guard: false }));
    const store = create();
    for (const n of [1, 2]) store.set('n', n);
    expect([store.snapshot().n, Object.isFrozen(store.snapshot())]).toEqual([1, false]);
  });

  it('connects to DevTools only with withDevtools', async () => {
    const nothing = () => undefined;
    const connect = jasmine
      .createSpy()
      .and.returnValue({ init: nothing, send: nothing, subscribe: nothing, unsubscribe: nothing });
    Object.assign(window, { __REDUX_DEVTOOLS_EXTENSION__: { connect } });
    try {
      start();
      create();
      await sleep(20);
      expect(connect).not.toHaveBeenCalled();
      start(withDevtools({ name: 'shop' }));
      create();
      await until(() => connect.calls.any());
      expect(connect.calls.first().args[0].name).toContain('shop');
    } finally {
      start();
      Object.assign(window, { __REDUX_DEVTOOLS_EXTENSION__: undefined });
    }
  });

  it("takes the server's state with withTransfer", () => {
    start(withTransfer());
    TestBed.inject(TransferState).set(makeStateKey<object>(KEY), { n: 5 });
    expect(create({ transfer: true }).snapshot().n).toBe(5);
  });

  it('lets the last save win without withTabSync, and merges with it', async () => {
    const results = [];
    for (const features of [[], [withTabSync()]]) {
      start(withPersistence(), ...features);
      localStorage.clear();
      const [one, two] = [0, 1].map(() => open({ a: 0, b: 0 }));
      one.set('a', 1);
      two.set('b', 2);
      await sleep();
      results.push([one.snapshot(), savedState('demo')]);
    }
    expect(results).toEqual([
      [
        { a: 1, b: 0 },
        { a: 0, b: 2 },
      ],
      Array(2).fill({ a: 1, b: 2 }),
    ]);
  });

  it('opens what provideSignalStore has saved, and the other way round', () => {
    const seen = [];
    for (const begin of [startApp, () => start(withPersistence()), startApp]) {
      begin();
      const store = create({ persist: true });
      seen.push(store.snapshot().n);
      store.setState(({ n }) => ({ n: n + 1 }));
    }
    expect(seen).toEqual([0, 1, 2]);
  });

  it('logs out, and takes features from several calls', async () => {
    localStorage.setItem('signal-store:lazy', '{}');
    startApp(null, [provideStores(withPersistence({ all: true })), provideStores(withTabSync())]);
    const [one, two] = [create(), create()];
    one.set('n', 1);
    await sleep();
    expect(two.snapshot().n).toBe(1);
    await TestBed.inject(StoreRegistry).restartAll();
    expect([one.snapshot().n, localStorage.length]).toEqual([0, 0]);
  });

  it('keeps its features beside the testing provider, in either order', async () => {
    const providers = [provideStores(withPersistence()), provideSignalStoreTesting()];
    for (const ordered of [providers, [...providers].reverse()]) {
      startApp(null, ordered);
      const [one, two] = [0, 1].map(() => create({ persist: true }));
      one.set('n', 1);
      await sleep();
      const seen = [two, create({ persist: true })].map((store) => store.snapshot().n);
      expect([seen, localStorage.length]).toEqual([[0, 1], 0]);
    }
  });
});
