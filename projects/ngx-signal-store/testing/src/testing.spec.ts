import { Injectable, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideSignalStore, SignalStore, task, ValueStore } from 'ngx-signal-store';
import { provideSignalStoreTesting, recordChanges } from 'ngx-signal-store/testing';
import { interval } from 'rxjs';
import { inApp, sleep, startApp } from '../../spec-support/app';
import { useFakeExtension } from '../../spec-support/extension';
import { useEmptyStorage } from '../../spec-support/storage';

@Injectable({ providedIn: 'root' })
class UnnamedStore extends SignalStore<{ n: number }> {
  constructor() {
    super({ n: 0 });
  }
}

describe('the testing helpers', () => {
  const install = useFakeExtension();
  const create = () =>
    inApp(
      () => new SignalStore({ n: 0, text: 'default' }, { name: 'demo', persist: { debounce: 5 } }),
    );
  useEmptyStorage();

  it("give a seed to the first user's key, and to no other", () => {
    startApp(null, [provideSignalStoreTesting({ states: { demo: { n: 1 } } })]);
    const key = signal<string | null>(null);
    const store = inApp(() => new SignalStore({ n: 0 }, { name: 'demo', persist: { key } }));
    const after = (user: string) => (key.set(user), TestBed.tick(), store.snapshot().n);
    expect([after('ada'), after('bob')]).toEqual([1, 0]);
  });

  it('seed stores by name, and isolate storage and DevTools, in any order of providers', async () => {
    localStorage.setItem('signal-store:demo', '{"n":99}');
    const monitor = install();
    const testing = provideSignalStoreTesting({ states: { demo: { n: 1 }, list: [1] } });
    for (const providers of [
      [testing],
      [testing, provideSignalStore()],
      [provideSignalStore(), testing],
    ]) {
      startApp(null, providers);
      const store = create();
      const list = inApp(() => new ValueStore<number[]>([], { name: 'list' }));
      expect([store.snapshot(), store.firstState.n, store.initialState.n, list.snapshot()]).toEqual(
        [{ n: 1, text: 'default' }, 1, 0, [1]],
      );
      store.set('n', 2);
      await sleep(20);
    }
    expect([localStorage.getItem('signal-store:demo'), monitor.connections]).toEqual([
      '{"n":99}',
      0,
    ]);
  });

  it('seed an unnamed store by its class name, as written or as built', () => {
    for (const name of ['UnnamedStore', UnnamedStore.name]) {
      startApp(null, [provideSignalStoreTesting({ states: { [name]: { n: 1 } } })]);
      expect(TestBed.inject(UnnamedStore).snapshot()).toEqual({ n: 1 });
    }
  });

  it('do not give the seed of "demo" to a store named "_demo"', () => {
    startApp(null, [provideSignalStoreTesting({ states: { demo: 1 } })]);
    expect(inApp(() => new ValueStore(0, { name: '_demo' })).snapshot()).toBe(0);
  });

  it('copy a seed, so that the test can still change its own objects', () => {
    class Fixture {
      rows = [{ id: 1 }];
      date = new Date(0);
    }
    const [fixture, list] = [new Fixture(), [{ id: 1 }]];
    startApp(null, [provideSignalStoreTesting({ states: { fixture, list } })]);
    const stores = inApp(() => [
      new ValueStore<unknown>({}, { name: 'fixture' }),
      new ValueStore<unknown>([], { name: 'list' }),
    ]);
    for (const rows of [fixture.rows, list]) {
      rows[0].id = 2;
      rows.push({ id: 3 });
    }
    expect(stores.map((store) => store.snapshot())).toEqual([
      { rows: [{ id: 1 }], date: new Date(0) },
      [{ id: 1 }],
    ]);
  });

  it('keep the cycles of a seed', () => {
    const loop: unknown[] = [];
    loop.push(loop);
    startApp(null, [provideSignalStoreTesting({ states: { loop } })]);
    const copy = inApp(() => new ValueStore<unknown[]>([], { name: 'loop' })).snapshot();
    expect([copy[0] === copy, copy === loop]).toEqual([true, false]);
  });

  it('record the changes of a store or a slice', () => {
    startApp(null, [provideSignalStoreTesting()]);
    const store = create();
    const [all, some] = [recordChanges(store), recordChanges(store.slice('n'))];
    store.set('text', 'a');
    store.set('n', 1);
    expect([
      all.map(({ action }) => action),
      some.map(({ previous, state }) => [previous, state]),
    ]).toEqual([['set text', 'set n'], [[0, 1]]]);
  });

  it('leave no error and no timer when TestBed is reset with work pending', async () => {
    const errors = startApp(null, [provideSignalStoreTesting()]);
    const store = create();
    const timers = new Set<unknown>();
    for (const kind of ['Timeout', 'Interval'] as const) {
      const [set, clear] = [window[`set${kind}`].bind(window), window[`clear${kind}`].bind(window)];
      // Angular's own scheduling has no delay.
      spyOn(window, `set${kind}`).and.callFake(((fn: () => void, ms?: number) => {
        const id = set(fn, ms);
        if (ms) timers.add(id);
        return id;
      }) as never);
      spyOn(window, `clear${kind}`).and.callFake((id) => (timers.delete(id), clear(id)));
    }
    store.connect('n', interval(1000));
    void inApp(() =>
      task(async () => 1, { debounce: 1000, optimistic: () => store.set('text', 'a') }),
    )();
    expect(timers.size).toBe(3);
    TestBed.resetTestingModule();
    await sleep();
    expect([timers.size, errors]).toEqual([0, []]);
  });
});
