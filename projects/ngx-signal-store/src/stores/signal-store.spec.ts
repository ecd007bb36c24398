import { Component, computed, effect, Injector, isSignal, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { FormControl } from '@angular/forms';
import { SignalStore, ValueStore } from 'ngx-signal-store';
import {
  codes,
  collect,
  inApp,
  inScope,
  startApp,
  tick,
  watchAll,
  withCode,
} from '../../spec-support/app';

interface State {
  count: number;
  prefs: { font?: string; size: number } | null;
  note?: string;
}

const create = (options = {}) =>
  inApp(() => new SignalStore<State>({ count: 0, prefs: { font: 'serif', size: 1 } }, options));

describe('SignalStore', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => (errors = startApp()));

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

  describe('listeners', () => {
    it('see commits in order when one of them writes', () => {
      const store = inApp(() => new SignalStore({ country: '', city: '' }));
      store.select$('country').subscribe((country) => country && store.set('city', 'Paris'));
      const states = collect(store.state$);
      store.set('country', 'FR');
      expect(states.map(Object.values)).toEqual([
        ['', ''],
        ['FR', ''],
        ['FR', 'Paris'],
      ]);
    });

    it('hear nothing older than their first value, and hear their own first write after it', () => {
      const store = create();
      let late: number[] = [];
      const own: number[] = [];
      store.select$('count').subscribe((count) => {
        if (count < 2) store.set('count', count + 1);
        if (count === 1) late = collect(store.select$((s) => s.count));
        own.push(count);
      });
      expect([own, late]).toEqual([[0, 1, 2], [2]]);
    });

    it('get the store, action, states and origin of a change', () => {
      const store = create({ name: 'demo' });
      const changes = collect(store.changes$);
      store.set('count', 1);
      store.slice('prefs', 'size').set(2);
      store.setState({ count: 2 }, 'bump');
      expect(changes.map(({ action }) => action)).toEqual(['set count', 'set prefs.size', 'bump']);
      expect(changes[0]).toEqual({
        store: 'demo',
        action: 'set count',
        previous: store.initialState,
        state: changes[1].previous,
        origin: 'local',
      });
    });

    it('and updaters run untracked', () => {
      const store = create();
      const other = signal(0);
      let runs = 0;
      store.changes$.subscribe(() => other());
      inApp(() =>
        effect(() => (runs++, store.setState(() => ({ count: other() + 1 })), store.snapshot())),
      );
      tick();
      other.set(1);
      store.set('count', 9);
      tick();
      expect(runs).toBe(1);
    });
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

  describe('life', () => {
    it('needs an injection context or an injector', () => {
      expect(() => new SignalStore({})).toThrowMatching(withCode('no-injector'));
      expect(new SignalStore({ a: 1 }, { injector: TestBed.inject(Injector) }).select('a')()).toBe(
        1,
      );
    });

    it('ends with its injector: it still reads, completes, and refuses writes', () => {
      const [store, destroy] = inScope(() => new SignalStore({ a: 1 }));
      const complete = jasmine.createSpy();
      for (const source of [store.state$, store.changes$, store.select$('a')]) {
        (source as typeof store.state$).subscribe({ complete });
      }
      destroy();
      store.slice('a').set(3);
      expect([store.set('a', 2), store.select('a')(), complete.calls.count()]).toEqual([
        false,
        1,
        3,
      ]);
      expect(collect(store.state$)).toEqual([{ a: 1 }]);
    });

    it('is released although a component that extends it defines ngOnDestroy', () => {
      @Component({ template: '{{ state().a }}' })
      class Host extends SignalStore<{ a: number }> {
        destroyed = false;
        constructor() {
          super({ a: 1 });
        }
        // eslint-disable-next-line @angular-eslint/use-lifecycle-interface
        ngOnDestroy() {
          this.destroyed = true;
        }
      }
      const fixture = TestBed.createComponent(Host);
      fixture.componentInstance.set('a', 2);
      fixture.detectChanges();
      fixture.destroy();
      expect([
        fixture.nativeElement.textContent,
        fixture.componentInstance.destroyed,
        fixture.componentInstance.set('a', 3),
      ]).toEqual(['2', true, false]);
    });

    it('calls no member that a subclass overrides', () => {
      const store = create();
      const slice = store.slice('count');
      const spies = (['set', 'setState', 'replaceState', 'snapshot', 'select'] as const).map(
        (name) => spyOn(store, name),
      );
      slice.set(1);
      store.connect('count', signal(2));
      store.connect(signal({ count: 3 }));
      expect([slice(), store.restartState()]).toEqual([3, true]);
      expect(spies.filter((spy) => spy.calls.any())).toEqual([]);
      expect(Object.keys(create())).toEqual([]);
    });

    it('works in memory without the provider, and warns if it asked to be saved', () => {
      startApp(null);
      const warn = spyOn(console, 'warn');
      expect(create({ name: 'a', persist: 'local' }).set('count', 1)).toBeTrue();
      expect(warn).toHaveBeenCalledOnceWith(jasmine.stringContaining('provideSignalStore'));
    });
  });

  describe('guard', () => {
    it('throws on a change in place, also in what was written later', () => {
      const store = inApp(() => new SignalStore({ list: [{ n: 1 }] as { n?: number }[] }));
      store.set('list', [{ n: 2 }]);
      const { list } = store.snapshot();
      for (const mutate of [
        () => list.push({}),
        () => list.pop(),
        () => (list[0].n = 3),
        () => delete list[0].n,
        () => (store.initialState.list = []),
      ]) {
        expect(mutate).toThrowError(TypeError);
      }
      expect(Object.isExtensible(list[0])).toBeTrue();
    });

    it('leaves a FormControl, a typed array and a cycle working', () => {
      const cycle: Record<string, unknown> = {};
      cycle['self'] = cycle;
      const { control, bytes } = inApp(
        () => new SignalStore({ control: new FormControl('a'), bytes: new Uint8Array(1), cycle }),
      ).snapshot();
      control.setValue('b');
      bytes[0] = 7;
      expect([control.value, bytes[0], codes(errors)]).toEqual(['b', 7, []]);
    });

    it('is off by a global default, which a store can override', () => {
      startApp({ guard: false });
      expect(() => create().snapshot().count++).not.toThrow();
      expect(() => create({ guard: true }).snapshot().count++).toThrow();
    });
  });
});
