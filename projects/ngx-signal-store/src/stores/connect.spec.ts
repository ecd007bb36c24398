import {
  Component,
  computed,
  inject,
  InjectionToken,
  Injector,
  input,
  resource,
  signal,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { SignalStore } from 'ngx-signal-store';
import { of, Subject } from 'rxjs';
import {
  codes,
  collect,
  inApp,
  inScope,
  sleep,
  startApp,
  tick,
  until,
} from '../../spec-support/app';

interface State {
  n: number;
  user: { name: string } | null;
  note?: string;
}

const create = () => inApp(() => new SignalStore<State>({ n: 0, user: { name: 'a' } }));

describe('connect', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => (errors = startApp()));

  it('applies a signal at once, and each later value once', () => {
    const store = create();
    const source = signal(1);
    store.connect('n', source, (state, value) => state.n + value);
    const seen = [store.snapshot().n];
    tick();
    source.set(10);
    tick();
    tick();
    expect([...seen, store.snapshot().n]).toEqual([1, 11]);
  });

  it('feeds setState with values, updaters and reducers', () => {
    const store = create();
    store.connect(of({ note: 'x' }, (state: State) => ({ n: state.n + 1 })));
    store.connect(of(2), { reducer: (state, by) => ({ n: state.n + by }) });
    expect(store.snapshot()).toEqual({ n: 3, note: 'x', user: { name: 'a' } });
  });

  it('follows a promise, into an optional key that was selected before', async () => {
    const store = create();
    const note = store.select('note');
    note();
    store.connect('note', Promise.resolve('done'));
    store.connect('n', Promise.reject(new Error('no')));
    await sleep();
    expect([note(), codes(errors)]).toEqual(['done', ['source-failed']]);
  });

  it('follows a resource while it has a value, and reports its failure once', async () => {
    const store = create();
    const id = signal(1);
    const source = inApp(() =>
      resource({
        params: id,
        loader: async ({ params }) =>
          params === 2 ? Promise.reject(new Error('no')) : params * 10,
      }),
    );
    const values = collect(store.select$('n'));
    store.connect('n', source);
    for (const next of [1, 2, 3]) {
      id.set(next);
      await until(() => (tick(), !source.isLoading()));
      tick();
    }
    expect([values, codes(errors)]).toEqual([[0, 10, 30], ['source-failed']]);
  });

  it('writes 0 and null as they are', () => {
    const store = create();
    store.set('n', 5);
    store.connect('n', of(1), () => 0);
    store.connect('user', of(null));
    expect(store.snapshot()).toEqual({ n: 0, user: null });
  });

  it('keeps several sources live, and survives a failing source, reducer and signal', () => {
    const store = create();
    const [a, b, text] = [new Subject<number>(), new Subject<string>(), signal('0')];
    store.connect('n', a);
    store.connect('n', b, (_, json) => JSON.parse(json));
    store.connect(
      'n',
      computed(() => JSON.parse(text())),
    );
    const values = collect(store.select$('n'));
    a.next(1);
    a.error(new Error('gone'));
    b.next('{');
    b.next('2');
    for (const json of ['{', '3']) {
      text.set(json);
      tick();
    }
    store.set('n', 4);
    expect([values, errors.length]).toEqual([[0, 1, 2, 3, 4], 3]);
  });

  it('ends on disconnect, with its owner, and with the store', () => {
    const [store, destroyStore] = inScope(() => new SignalStore({ n: 0 }));
    const sources = [0, 1, 2, 3].map(() => new Subject<number>());
    const live = () => sources.map(({ observed }) => observed);
    store.connect('n', sources[0]).disconnect();
    const [injector, destroyOwner] = inScope(
      () => (store.connect('n', sources[1]), inject(Injector)),
    );
    store.connect('n', sources[2], { injector });
    store.connect('n', sources[3]);
    expect(live()).toEqual([false, true, true, true]);
    destroyOwner();
    store.connect('n', sources[2], { injector });
    expect(live()).toEqual([false, false, false, true]);
    destroyStore();
    expect(live()).toEqual([false, false, false, false]);
  });

  it('shows a required input in the first render, and leaves nothing behind', () => {
    const STORE = new InjectionToken('store', { factory: create });
    const reducer = jasmine.createSpy().and.callFake((_, value) => value);
    const source = new Subject<string>();
    @Component({ template: '{{ store.state().n }}' })
    class Host {
      readonly n = input.required<number>();
      readonly store = inject(STORE);
      constructor() {
        this.store.connect('n', this.n, reducer);
        this.store.connect('note', source);
      }
    }
    const fixture = TestBed.createComponent(Host);
    fixture.componentRef.setInput('n', 7);
    fixture.detectChanges();
    expect([fixture.nativeElement.textContent, reducer.calls.count(), errors]).toEqual([
      '7',
      1,
      [],
    ]);
    fixture.destroy();
    expect(source.observed).toBeFalse();
  });

  it('lands a value that is emitted during rendering', () => {
    const store = create();
    const source = new Subject<number>();
    store.connect('n', source);
    computed(() => source.next(4))();
    expect([store.snapshot().n, errors]).toEqual([4, []]);
  });
});
