import { lens, SignalStore } from 'ngx-signal-store';
import { collect, inApp, startApp, withCode } from '../../spec-support/app';
import { create } from '../../spec-support/nested-store';

describe('slices', () => {
  beforeEach(() => startApp());

  it('read, set, update and go deeper', () => {
    const store = create();
    const city = store.slice('user').slice('address', 'city');
    city.set('Rome');
    city.update((name) => `${name}!`);
    expect([city(), store.snapshot().user]).toEqual([
      'Rome!',
      { name: 'Ada', address: { city: 'Rome!' } },
    ]);
  });

  it('treat a number and its text as one key', () => {
    const store = inApp(() => new SignalStore<Record<string | number, number>>({ 1: 0 }));
    const one = store.select(1);
    one();
    store.set('1', 5);
    expect(one()).toBe(5);
  });

  it('keep keys like __proto__ and constructor as data', () => {
    const store = inApp(() => new SignalStore<Record<string, object>>({}));
    expect([store.select('constructor')(), store.select('__proto__')()]).toEqual([
      undefined!,
      undefined!,
    ]);
    store.set('__proto__', { polluted: true });
    expect([Object.keys(store.snapshot()), 'polluted' in store.snapshot()]).toEqual([
      ['__proto__'],
      false,
    ]);
  });

  it('take a shape of their own through a lens', () => {
    const store = create();
    const view = lens(store.slice('celsius'), {
      get: (c) => ({ f: c * 1.8 + 32 }),
      set: (_, { f }) => (f - 32) / 1.8,
    });
    const mounted = inApp(() => new SignalStore(view));
    const values = collect(mounted.state$);
    const f = view.slice('f');
    f.set(212);
    store.slice('user', 'name').set('Grace');
    expect([store.snapshot().celsius, f(), values]).toEqual([100, 212, [{ f: 32 }, { f: 212 }]]);
  });

  it('need a store or a slice to build on', () => {
    expect(() => lens({} as never, { get: () => 1, set: (p) => p })).toThrowMatching(
      withCode('bad-argument'),
    );
  });
});
