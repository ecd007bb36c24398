import { TestBed } from '@angular/core/testing';
import { MetaReducer, provideStore, Store } from '@ngrx/store';
import { provideStoreDevtools, StoreDevtools } from '@ngrx/store-devtools';
import { SignalStore, ValueStore } from 'ngx-signal-store';
import { provideNgrxBridge } from 'ngx-signal-store/ngrx';
import { collect, inApp, sleep, startApp } from '../../spec-support/app';

describe('a bridged store', () => {
  const drop: MetaReducer = (r) => (s, a) => (a.type === 'clear' ? {} : r(s, a));
  const reset: MetaReducer = (r) => (s, a) => r(a.type === 'clear' ? undefined : s, a);
  for (const tools of [false, true]) {
    it(`keeps its state when a meta-reducer returns {} and a store is created, ${tools ? 'with' : 'without'} DevTools`, async () => {
      startApp({}, [
        provideStore({}, { metaReducers: [drop] }),
        tools ? provideStoreDevtools() : [],
        provideNgrxBridge(),
      ]);
      const a = inApp(() => new SignalStore({ n: 0 }, { name: 'a' }));
      a.set('n', 5);
      TestBed.inject(Store).dispatch({ type: 'clear' });
      expect(a.snapshot().n).withContext('after clear').toBe(5);
      inApp(() => new SignalStore({}, { name: 'login' }));
      await sleep();
      expect(a.snapshot().n).toBe(5);
    });
    it(`keeps undefined when another store is created, ${tools ? 'with' : 'without'} DevTools`, async () => {
      startApp({}, [provideStore(), tools ? provideStoreDevtools() : [], provideNgrxBridge()]);
      const a = inApp(() => new ValueStore<string | undefined>('token', { name: 'a' }));
      a.setState(undefined);
      expect(a.snapshot()).withContext('at once').toBeUndefined();
      inApp(() => new SignalStore({}, { name: 'login' }));
      await sleep();
      expect(a.snapshot()).toBeUndefined();
    });
  }

  it('replays a Skip across an action that cleared the state', () => {
    startApp({}, [
      provideStore({}, { metaReducers: [reset] }),
      provideStoreDevtools(),
      provideNgrxBridge(),
    ]);
    const a = inApp(() => new SignalStore({ n: 0 }, { name: 'a' }));
    const inc = () => a.setState(({ n }) => ({ n: n + 1 }));
    inc();
    const tools = TestBed.inject(StoreDevtools);
    const id = collect(tools.liftedState).at(-1)!.stagedActionIds.at(-1)!;
    TestBed.inject(Store).dispatch({ type: 'clear' });
    inc();
    tools.toggleAction(id);
    expect(a.snapshot().n).toBe(1);
  });

  it('passes the serializability checks with any value', async () => {
    const errors = startApp({}, [
      provideStore(
        {},
        { runtimeChecks: { strictStateSerializability: true, strictActionSerializability: true } },
      ),
      provideNgrxBridge(),
    ]);
    const a = inApp(() => new SignalStore<{ v: unknown }>({ v: 0 }, { name: 'a' }));
    for (const v of [
      new Date(NaN),
      new Map([[1, () => 1]]),
      Symbol(),
      1n,
      NaN,
      undefined,
      new Uint8Array(2),
      new Error('x'),
      Object.create(null),
    ]) {
      a.set('v', v);
      expect(Object.is(a.snapshot().v, v)).toBeTrue();
    }
    await sleep();
    expect(errors).toEqual([]);
  });
});
