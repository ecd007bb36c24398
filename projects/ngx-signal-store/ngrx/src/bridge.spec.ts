import { TestBed } from '@angular/core/testing';
import { FormControl } from '@angular/forms';
import { Action, MetaReducer, provideStore, Store } from '@ngrx/store';
import { provideStoreDevtools, StoreDevtools } from '@ngrx/store-devtools';
import { SignalStore } from 'ngx-signal-store';
import { provideNgrxBridge } from 'ngx-signal-store/ngrx';
import { collect, inApp, inScope, sleep, startApp } from '../../spec-support/app';

class Counter extends SignalStore<{ n: number; twice: number }> {
  constructor(name = 'counter') {
    super({ n: 0, twice: 0 }, { name });
  }
  increment() {
    this.setState(({ n }) => ({ n: n + 1 }));
  }
}

describe('provideNgrxBridge', () => {
  let errors: unknown[];
  let ngrx: Store<Record<string, unknown>>;
  let devtools: StoreDevtools;
  const stateOfNgrx = () => collect(ngrx).at(-1)!;
  const lifted = () => collect(devtools.liftedState).at(-1)!;
  const idsOf = (type: string) =>
    lifted().stagedActionIds.filter((id) => lifted().actionsById[id].action.type === type);

  beforeEach(() => {
    const clicks = (state = 0, { type }: Action) => (type === 'click' ? state + 1 : state);
    errors = startApp({}, [provideStore({ clicks }), provideStoreDevtools(), provideNgrxBridge()]);
    ngrx = TestBed.inject(Store);
    devtools = TestBed.inject(StoreDevtools);
  });
  afterEach(() => expect(errors).toEqual([]));

  it('shares one timeline, whose jumps and skips drive the signals', () => {
    const counter = inApp(() => new Counter());
    const n = counter.select('n');
    counter.increment();
    ngrx.dispatch({ type: 'click' });
    counter.increment();
    counter.increment();
    expect(stateOfNgrx()).toEqual({ clicks: 1, counter: { n: 3, twice: 0 } });
    const [first, , last] = idsOf('[counter] increment');
    const seen = [
      () => devtools.jumpToAction(first),
      () => devtools.jumpToState(0),
      () => devtools.jumpToAction(last),
      () => devtools.toggleAction(first),
      () => devtools.sweep(),
      () => devtools.commit(),
      () => counter.increment(),
      () => devtools.rollback(),
      () => devtools.reset(),
    ].map((press) => (press(), n()));
    expect(seen).toEqual([1, 0, 3, 2, 2, 2, 3, 2, 0]);
  });

  it('takes a write back under Lock', () => {
    const counter = inApp(() => new Counter());
    devtools.lockChanges(true);
    counter.increment();
    expect(counter.snapshot().n).toBe(0);
  });

  it('imports an exported history', () => {
    const counter = inApp(() => new Counter());
    counter.increment();
    const file = JSON.stringify(lifted());
    devtools.reset();
    devtools.importState(JSON.parse(file));
    counter.increment();
    expect(counter.snapshot().n).toBe(2);
  });

  it('shows no stale state when listeners of either kind write', () => {
    const counter = inApp(() => new Counter());
    counter.select$('n').subscribe((n) => counter.set('twice', n * 2));
    ngrx
      .select((state) => state['clicks'])
      .subscribe((clicks) => clicks && (counter.increment(), counter.increment()));
    const changes = collect(counter.changes$);
    counter.increment();
    ngrx.dispatch({ type: 'click' });
    expect([changes.filter(({ origin }) => origin !== 'local'), stateOfNgrx()['counter']]).toEqual([
      [],
      { n: 3, twice: 6 },
    ]);
  });

  it("keeps NgRx's runtime checks from freezing the real state", () => {
    const store = inApp(
      () =>
        new SignalStore({
          rows: [{ id: 1 }],
          control: new FormControl(''),
          bytes: new Uint8Array(1),
        }),
    );
    store.set('rows', [{ id: 2 }]);
    store.snapshot().control.setValue('typed');
    expect([Object.isExtensible(store.snapshot().rows[0]), store.snapshot().control.value]).toEqual(
      [true, 'typed'],
    );
  });

  it('numbers a taken name, drops a destroyed store, and leaves out one that opts out', () => {
    inApp(() => [new Counter('clicks'), new SignalStore({}, { name: 'secret', devtools: false })]);
    const [, destroy] = inScope(() => new Counter());
    destroy();
    ngrx.dispatch({ type: 'click' });
    expect(Object.keys(stateOfNgrx())).toEqual(['clicks', 'clicks 2']);
  });

  it('opens no connection of its own', async () => {
    const connect = jasmine.createSpy();
    Object.assign(window, { __REDUX_DEVTOOLS_EXTENSION__: { connect } });
    inApp(() => new Counter());
    await sleep(50);
    Reflect.deleteProperty(window, '__REDUX_DEVTOOLS_EXTENSION__');
    expect(connect).not.toHaveBeenCalled();
  });

  it('starts a store afresh under the name of a destroyed one', () => {
    const [first, destroy] = inScope(() => new Counter());
    first.increment();
    destroy();
    expect(inApp(() => new Counter()).snapshot().n).toBe(0);
  });
});

describe('provideNgrxBridge, in an app with its own rules for NgRx', () => {
  const state = () => ({
    day: new Date(5),
    tags: new Map([['a', 1n]]),
    big: 1n,
    pattern: /a/g,
    n: 0,
  });

  for (const strict of [false, true]) {
    it(`keeps values that are not plain working, ${strict ? 'with' : 'without'} the serializability checks`, async () => {
      const runtimeChecks = {
        strictStateSerializability: strict,
        strictActionSerializability: strict,
      };
      const clicks = (state = 0, { type }: Action) => (type === 'click' ? state + 1 : state);
      const errors = startApp({}, [
        provideStore({ clicks }, { runtimeChecks }),
        provideNgrxBridge(),
      ]);
      const ngrx = TestBed.inject(Store);
      const store = inApp(() => new SignalStore(state(), { name: 'odd' }));
      store.set('day', new Date(6));
      ngrx.dispatch({ type: 'click' });
      await sleep();
      expect([collect(ngrx).at(-1).clicks, store.snapshot(), errors]).toEqual([
        1,
        { ...state(), day: new Date(6) },
        [],
      ]);
      expect('aa'.replace(store.snapshot().pattern, 'b')).toBe('bb');
    });
  }

  const CLEARS: Record<string, MetaReducer> = {
    'starts its reducers afresh': (next) => (state, action) =>
      next(action.type === 'clear' ? undefined : state, action),
    'returns an empty state': (next) => (state, action) =>
      action.type === 'clear' ? {} : next(state, action),
  };
  for (const [name, clear] of Object.entries(CLEARS)) {
    for (const devtools of [[], [provideStoreDevtools()]]) {
      it(`leaves a store alone when a meta-reducer ${name}, ${devtools.length ? 'with' : 'without'} DevTools`, () => {
        startApp({}, [provideStore({}, { metaReducers: [clear] }), devtools, provideNgrxBridge()]);
        const counter = inApp(() => new Counter());
        counter.increment();
        TestBed.inject(Store).dispatch({ type: 'clear' });
        expect(counter.snapshot().n).toBe(1);
        counter.increment();
        expect([counter.snapshot().n, collect(TestBed.inject(Store)).at(-1).counter.n]).toEqual([
          2, 2,
        ]);
      });
    }
  }
});
