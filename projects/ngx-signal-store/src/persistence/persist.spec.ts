import { PLATFORM_ID } from '@angular/core';
import { batch, persistenceOf, SignalStore, ValueStore, withTransfer } from 'ngx-signal-store';
import {
  codes,
  collect,
  describeUnderBothProviders,
  inApp,
  inScope,
  sleep,
  startApp,
  withCode,
} from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { beginUnload, savedState, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('persistence', [withTransfer()], () => {
  let errors: ReturnType<typeof startApp>;
  const reload = () => (errors = startApp());
  useEmptyStorage();
  beforeEach(reload);

  for (const storage of ['local', 'session'] as const) {
    it(`restores from ${storage} storage before the constructor returns`, async () => {
      inApp(() => new SignalStore({ n: 0 }, { name: 'demo', persist: storage })).set('n', 1);
      await sleep();
      expect(savedState('demo', window[`${storage}Storage`])).toEqual({ n: 1 });
      reload();
      const store = open({ n: 0 }, { storage });
      expect([
        store.snapshot(),
        store.firstState,
        store.initialState,
        persistenceOf(store).status(),
      ]).toEqual([{ n: 1 }, { n: 1 }, { n: 0 }, 'ready']);
      store.set('n', 2);
      store.resetState();
      expect(store.snapshot().n).toBe(1);
    });
  }

  it('saves once for the writes of one task, and not for loading', async () => {
    const setItem = spyOn(Storage.prototype, 'setItem').and.callThrough();
    const store = open({ n: 0 });
    for (let n = 1; n <= 100; n++) store.set('n', n);
    await sleep();
    reload();
    open({ n: 0 });
    await sleep();
    expect([setItem.calls.count(), savedState('demo')]).toEqual([1, { n: 100 }]);
  });

  it('waits for a pause with debounce, but not when the page hides or the store goes', async () => {
    const [store, destroy] = inScope(
      () => new SignalStore({ n: 0 }, { name: 'demo', persist: { debounce: 20 } }),
    );
    store.set('n', 1);
    await Promise.resolve();
    expect(savedState('demo')).toBeUndefined();
    await sleep(40);
    expect(savedState('demo')).toEqual({ n: 1 });
    store.set('n', 2);
    window.dispatchEvent(new Event('pagehide'));
    expect(savedState('demo')).toEqual({ n: 2 });
    store.set('n', 3);
    destroy();
    expect(savedState('demo')).toEqual({ n: 3 });
  });

  it('listens for beforeunload only while a write is waiting', () => {
    const [add, remove] = [
      spyOn(window, 'addEventListener'),
      spyOn(window, 'removeEventListener'),
    ].map((spy) => spy.and.callThrough());
    const listenersIn = (spy: typeof add) =>
      spy.calls
        .allArgs()
        .flatMap(([type, listener]) => (type === 'beforeunload' ? [listener] : []));
    const store = open({ n: 0 }, { debounce: 60_000 });
    expect(listenersIn(add)).toEqual([]);
    store.set('n', 1);
    const [listener] = listenersIn(add);
    beginUnload();
    expect([savedState('demo'), listenersIn(remove).includes(listener)]).toEqual([{ n: 1 }, true]);
  });

  it('adds new defaults at any depth, keeps removed keys removed, and lets empty values win', () => {
    type State = Record<string, unknown>;
    open<State>({ view: { zoom: 1, old: 1 }, gone: 1 }).replaceState({
      view: { zoom: 2 },
      a: 0,
      b: false,
      c: '',
      d: null,
      e: [],
    });
    reload();
    const store = open<State>({
      view: { zoom: 1, old: 1, grid: true },
      gone: 1,
      a: 1,
      b: true,
      c: 'x',
      d: { x: 1 },
      e: [1],
      fresh: 1,
    });
    expect(store.snapshot()).toEqual({
      view: { zoom: 2, grid: true },
      a: 0,
      b: false,
      c: '',
      d: null,
      e: [],
      fresh: 1,
    });
  });

  it('brings back any value of a ValueStore', () => {
    const create = () =>
      inApp(() => new ValueStore<unknown>({ a: 1 }, { name: 'demo', persist: 'local' }));
    for (const value of [null, 0, [1], undefined, { a: 2 }, 'text']) {
      create().setState(value);
      reload();
      expect(create().snapshot()).toEqual(value);
      reload();
    }
    expect(localStorage.length).toBe(1);
  });

  it('reports a run of refused saves once, then saves the latest state', async () => {
    const setItem = spyOn(Storage.prototype, 'setItem').and.throwError(
      new DOMException('full', 'QuotaExceededError'),
    );
    const store = open({ n: 0, m: 0 });
    for (const n of [1, 2, 3]) {
      store.set('n', n);
      await sleep();
    }
    expect(persistenceOf(store).status()).toBe('error');
    setItem.and.callThrough();
    store.set('m', 1);
    await sleep();
    expect([codes(errors), savedState('demo'), persistenceOf(store).error()]).toEqual([
      ['storage-failed'],
      { n: 3, m: 1 },
      undefined,
    ]);
  });

  it('works in memory, and says why, when storage is blocked', async () => {
    spyOnProperty(window, 'localStorage').and.throwError(
      new DOMException('Access is denied', 'SecurityError'),
    );
    const store = open({ n: 0 });
    store.set('n', 1);
    await sleep();
    expect([store.snapshot().n, errors.length]).toEqual([1, 1]);
    expect(errors[0].message).toContain('Access is denied');
  });

  it('touches no storage on the server', async () => {
    errors = startApp({}, [{ provide: PLATFORM_ID, useValue: 'server' }]);
    const access = spyOnProperty(window, 'localStorage').and.callThrough();
    const store = open({ n: 0 });
    store.set('n', 1);
    await persistenceOf(store).ready;
    await persistenceOf(store).flush();
    expect([access.calls.count(), errors]).toEqual([0, []]);
  });

  it('stays restored when the batch that created the store fails', () => {
    open({ n: 0 }).set('n', 1);
    reload();
    let store!: SignalStore<{ n: number }>;
    expect(() => batch(() => ((store = open({ n: 0 })).set('n', 2), JSON.parse('{')))).toThrow();
    expect(store.snapshot()).toEqual({ n: 1 });
  });

  it('needs a name or a key', () => {
    for (const options of [{ persist: true }, { transfer: true }]) {
      expect(() => inApp(() => new SignalStore({}, options))).toThrowMatching(
        withCode('bad-argument'),
      );
    }
    inApp(() => new SignalStore({ n: 0 }, { persist: { key: 'mine' } })).set('n', 1);
    reload();
    expect(Object.keys(localStorage)).toEqual(['mine']);
  });

  it('takes global settings as defaults, and saves every named store only with all', () => {
    const write = () =>
      [
        { name: 'in', persist: true },
        { name: 'plain' },
        { name: 'out', persist: false },
        {},
      ].forEach((options) => inApp(() => new SignalStore({ n: 0 }, options)).set('n', 1));
    startApp({ persist: 'session' });
    write();
    startApp({ persist: { all: true } });
    write();
    reload();
    expect([Object.keys(sessionStorage), Object.keys(localStorage).sort()]).toEqual([
      ['signal-store:in'],
      ['signal-store:in', 'signal-store:plain'],
    ]);
  });

  it('has controls to flush, reload and clear', async () => {
    const store = open({ n: 0 }, { debounce: 60_000 });
    const origins = collect(store.changes$);
    const persistence = persistenceOf(store);
    store.set('n', 1);
    await persistence.flush();
    expect(savedState('demo')).toEqual({ n: 1 });
    localStorage.setItem(KEY, '{"n":5}');
    await persistence.reload();
    store.set('n', store.snapshot().n + 1);
    await persistence.clear();
    expect([store.snapshot().n, origins.map(({ origin }) => origin)]).toEqual([
      6,
      ['local', 'storage', 'local'],
    ]);
    reload();
    expect(localStorage.length).toBe(0);
    expect(() => persistenceOf(inApp(() => new SignalStore({})))).toThrowMatching(
      withCode('bad-argument'),
    );
  });

  it('warns once of two shapes under one name', () => {
    const warn = spyOn(console, 'warn');
    [{ a: 0 }, { a: 1 }, { b: 0 }, { b: 1 }].forEach((initial) => open(initial));
    expect(warn.calls.allArgs()).toEqual([[jasmine.stringContaining('different shapes')]]);
  });
});
