import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  batch,
  EntityStore,
  persistenceOf,
  PersistOptions,
  SignalStore,
  StoreRegistry,
  undoHistory,
} from 'ngx-signal-store';
import {
  collect,
  describeUnderBothProviders,
  inApp,
  inScope,
  sleep,
  startApp,
  tick,
} from '../../spec-support/app';
import { attempt, begin } from '../../spec-support/calls';
import { open } from '../../spec-support/persisted';
import { slowStorage, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('a key that follows a signal', [], () => {
  let errors: ReturnType<typeof startApp>;
  const user = signal<string | null>('a');
  const create = (options: PersistOptions<{ n: number; m: number }> = {}) =>
    open({ n: 0, m: 0 }, { key: user, ...options });
  const under = (key: string, storage: { getItem(key: string): unknown } = localStorage) =>
    JSON.parse((storage.getItem(key) as string) ?? '{}').state;
  useEmptyStorage();
  beforeEach(() => {
    errors = startApp();
    user.set('a');
  });
  afterEach(() => expect(errors).toEqual([]));

  it('saves pending writes under the old key, and loads the new one at the next change detection', () => {
    localStorage.setItem('b', '{"m":2}');
    const store = create({ debounce: 60_000 });
    const history = undoHistory(store);
    store.set('n', 1);
    user.set('b');
    tick();
    expect([under('a'), store.snapshot(), store.firstState, history.canUndo()]).toEqual([
      { n: 1, m: 0 },
      { n: 0, m: 2 },
      { n: 0, m: 2 },
      false,
    ]);
  });

  for (const [name, wrap] of Object.entries({
    'a write': (fn: () => void) => fn(),
    'a batch': batch,
    'an optimistic write': attempt,
  })) {
    it(`switches at ${name}, which goes to the new key`, async () => {
      const store = create();
      store.set('n', 1);
      user.set('b');
      wrap(() => store.set('m', 2));
      await sleep();
      expect([under('a'), under('b')]).toEqual([
        { n: 1, m: 0 },
        { n: 0, m: 2 },
      ]);
    });
  }

  it('saves what a batch wrote before the change under the old key, and none of it under the new', async () => {
    const { storage, inner, drain } = slowStorage();
    const store = open({ n: 0, m: 0 }, { key: user, storage });
    await drain();
    batch(() => {
      store.set('n', 1);
      user.set('b');
      store.set('m', 2);
    });
    await drain();
    expect([under('a', inner), under('b', inner), store.snapshot()]).toEqual([
      { n: 1, m: 0 },
      { n: 0, m: 2 },
      { n: 0, m: 2 },
    ]);
  });

  it('saves nothing without a key', async () => {
    user.set(null);
    const store = create();
    store.set('n', 1);
    await persistenceOf(store).flush();
    expect([localStorage.length, persistenceOf(store).status()]).toEqual([0, 'ready']);
    user.set('a');
    tick();
    expect(store.snapshot().n).toBe(0);
  });

  it('lets no slow read reach another key, and still saves the early writes', async () => {
    const slow = slowStorage();
    slow.inner.setItem('a', '{"n":10}');
    const store = create({ storage: slow.storage });
    const seen = collect(store.select$('n'));
    store.setState(({ n }) => ({ n: n + 1 }));
    user.set('b');
    store.set('m', 2);
    expect(persistenceOf(store).status()).toBe('loading');
    await slow.drain();
    expect([seen, under('a', slow.inner), under('b', slow.inner)]).toEqual([
      [0, 1, 0],
      { n: 11, m: 0 },
      { n: 0, m: 2 },
    ]);
  });

  it("drops the old key's replies and rollbacks, but not those of a call made after the change", async () => {
    const store = create();
    store.set('n', 1);
    const [reply, layer] = [
      begin({ onSuccess: () => store.set('n', 7) }),
      attempt(() => store.set('n', 2)),
    ];
    user.set('b');
    const fresh = begin({ onSuccess: () => store.set('m', 3) });
    reply.succeed();
    layer.fail();
    fresh.succeed();
    await sleep();
    expect(under('b')).toEqual({ n: 0, m: 3 });
  });

  it('sorts a sorted store under each key', () => {
    localStorage.setItem('b', '[{"id":2},{"id":1}]');
    const list = inApp(
      () =>
        new EntityStore<{ id: number }>([], {
          persist: { key: user },
          sort: (x, y) => x.id - y.id,
        }),
    );
    user.set('b');
    tick();
    expect(list.ids()).toEqual([1, 2]);
  });

  it('has every key that it gave removed at logout, even after the store is gone', async () => {
    const [store, destroy] = inScope(() => new SignalStore({ n: 0 }, { persist: { key: user } }));
    for (const next of ['b', 'c', 'a']) {
      user.set(next);
      store.set('n', 1);
    }
    destroy();
    await sleep();
    expect(localStorage.length).toBe(3);
    await TestBed.inject(StoreRegistry).restartAll();
    expect(localStorage.length).toBe(0);
  });
});
