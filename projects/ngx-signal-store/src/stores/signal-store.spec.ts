import { computed, isSignal } from '@angular/core';
import { SignalStore, ValueStore } from 'ngx-signal-store';
import { collect, inApp, startApp, watchAll, withCode } from '../../spec-support/app';
import { create, State } from '../../spec-support/prefs-store';

describe('SignalStore', () => {
  beforeEach(() => startApp());

  it('shows a write at once, and says whether it changed anything', () => {
    const store = create();
    const count = store.select('count');
    expect([store.set('count', 1), store.set('count', 1), store.setState({ count: 1 })]).toEqual([
      true,
      false,
      false,
    ]);
    expect([count(), store.state().count, store.snapshot().count]).toEqual([1, 1, 1]);
  });

  it('merges with setState, replaces with replaceState, and keeps untouched branches', () => {
    const store = create();
    const { prefs } = store.snapshot();
    store.setState(({ count }) => ({ count: count + 1, note: 'a' }));
    expect(store.snapshot().prefs).toBe(prefs);
    store.replaceState(({ count }) => ({ count, prefs: null }));
    expect(store.snapshot()).toEqual({ count: 1, prefs: null });
  });

  it('refuses a setState that is no object', () => {
    const store = create();
    expect(() => store.setState((() => undefined) as never)).toThrowMatching(
      withCode('bad-argument'),
    );
    expect(() => store.setState('text' as never)).toThrowMatching(withCode('bad-argument'));
    expect(store.snapshot()).toBe(store.initialState);
  });

  it('keeps a root array an array', () => {
    const store = inApp(() => new SignalStore([1, 2]));
    const length = store.select('length');
    expect(length()).toBe(2);
    store.set(2, 3);
    expect([store.snapshot(), length()]).toEqual([[1, 2, 3], 3]);
    store.setState([9]);
    expect(store.snapshot()).toEqual([9]);
  });

  it('keeps prototypes and symbol keys, and follows getters', () => {
    const tag = Symbol();
    class Name {
      first = 'a';
      [tag] = 1;
      get loud() {
        return this.first.toUpperCase();
      }
    }
    const store = inApp(() => new SignalStore(new Name()));
    const loud = store.select('loud');
    expect(loud()).toBe('A');
    store.set('first', 'b');
    store.setState({ first: 'c' });
    expect([store.snapshot() instanceof Name, store.snapshot()[tag], loud()]).toEqual([
      true,
      1,
      'C',
    ]);
  });

  it('writes and follows a symbol key', () => {
    const tag = Symbol();
    const store = inApp(() => new SignalStore({ n: 0, [tag]: 0 }));
    const tagged = store.select(tag);
    const seen = [
      () => store.setState({ [tag]: 0 }),
      () => store.setState({ [tag]: 1 }),
      () => store.setState({ n: 1, [tag]: 2 }),
      () => store.set(tag, 3),
    ].map((write) => [tagged(), write(), tagged()]);
    expect(seen).toEqual([
      [0, false, 0],
      [0, true, 1],
      [1, true, 2],
      [2, true, 3],
    ]);
  });

  it('follows a declared key that is removed and set again', () => {
    const store = inApp(() => new SignalStore<{ note?: string }>({ note: 'a' }));
    const note = store.select('note');
    const seen = [{}, { note: 'b' }].map((state) => (store.replaceState(state), note()));
    expect(seen).toEqual([undefined, 'b']);
  });

  it('follows a key that goes and comes back, and one that is added later', () => {
    const store = create();
    const [font, note] = [store.select('prefs', 'font'), store.select('note')];
    const seen = [[font(), note()]];
    for (const prefs of [{ size: 1 }, null, { font: 'mono', size: 1 }]) {
      store.setState({ prefs, note: 'hi' });
      seen.push([font(), note()]);
    }
    expect(seen).toEqual([
      ['serif', undefined],
      [undefined, 'hi'],
      [undefined, 'hi'],
      ['mono', 'hi'],
    ]);
  });

  it('gives read-only selections', () => {
    const store = create();
    for (const selected of [
      store.state,
      store.select('count'),
      store.select((s) => s.count),
      store.slice('count').asReadonly(),
    ]) {
      expect([isSignal(selected), 'set' in selected, 'update' in selected]).toEqual([
        true,
        false,
        false,
      ]);
    }
  });

  it('takes an equal function for a selection and for the store', () => {
    const store = create({ equal: (a: State, b: State) => a.count === b.count });
    const parity = store.select((s) => [s.count % 2], { equal: (a, b) => a[0] === b[0] });
    const before = parity();
    expect([store.set('note', 'x'), store.set('count', 2)]).toEqual([false, true]);
    expect(parity()).toBe(before);
  });

  it('goes back to the defaults', () => {
    const store = create();
    store.set('count', 4);
    expect([
      store.restartState(),
      store.resetState(),
      store.snapshot() === store.initialState,
    ]).toEqual([true, false, true]);
  });

  it('holds any value as a ValueStore', () => {
    const store = inApp(() => new ValueStore<object | number | undefined>({ a: 1 }));
    const values = collect(store.state$);
    for (const value of [{ b: 2 }, undefined, NaN, NaN]) store.setState(value);
    expect(values).toEqual([{ a: 1 }, { b: 2 }, undefined, NaN]);
  });

  describe('with 1,000 watched keys', () => {
    const keys = Array.from({ length: 1000 }, (_, at) => `k${at}`);
    const writes: Record<string, (store: SignalStore<Record<string, { n: number }>>) => void> = {
      set: (store) => store.set('k7', { n: 1 }),
      setState: (store) => store.setState({ k7: { n: 1 } }),
      'a deep slice': (store) => store.slice('k7', 'n').set(1),
    };
    for (const [name, write] of Object.entries(writes)) {
      it(`re-runs one reader, and looks at no other key, through ${name}`, () => {
        const store = inApp(
          () => new SignalStore(Object.fromEntries(keys.map((key) => [key, { n: 0 }]))),
        );
        const woken = watchAll(keys.map((key) => store.select(key, 'n')));
        const reads = spyOn(Object, 'is').and.callThrough();
        write(store);
        const comparisons = reads.calls.count();
        expect(woken()).toEqual([7]);
        expect(comparisons).toBeLessThan(20);
      });
    }
  });

  it('leaves the state alone when an updater throws or writes', () => {
    const store = create();
    expect(() => store.setState(() => JSON.parse('{'))).toThrowError(SyntaxError);
    expect(() => store.setState((s) => (store.set('count', 5), s))).toThrowMatching(
      withCode('nested-write'),
    );
    expect([store.snapshot().count, store.set('count', 1)]).toEqual([0, true]);
  });

  it('refuses a write inside computed, before changing anything', () => {
    const store = create();
    expect(computed(() => store.set('count', 1))).toThrowError(/NG0600/);
    expect(store.snapshot().count).toBe(0);
  });
});
