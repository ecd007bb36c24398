import { lens, pathChanges, SignalStore, ValueStore } from 'ngx-signal-store';
import { collect, inApp, inScope, startApp, watchAll, withCode } from '../../spec-support/app';

const create = () =>
  inApp(
    () =>
      new SignalStore(
        { user: { name: 'Ada', address: { city: 'London' } }, celsius: 0 },
        { name: 'root' },
      ),
  );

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

describe('a mounted store', () => {
  beforeEach(() => startApp());

  it('shares its state with its parent, and hears only of its own part', () => {
    const root = create();
    const user = inApp(() => new SignalStore(root.slice('user'), { name: 'user' }));
    const changes = collect(user.changes$);
    const woken = watchAll([user.select('name'), user.select('address'), root.select('celsius')]);
    user.set('name', 'Grace');
    expect(woken()).toEqual([0]);
    root.set('celsius', 1);
    root.slice('user', 'name').set('Edsger');
    expect(changes.map(({ store, state }) => [store, state.name])).toEqual([
      ['user', 'Grace'],
      ['user', 'Edsger'],
    ]);
  });

  it("restarts to the root's defaults at its path, and no further", () => {
    const root = create();
    root.setState({ celsius: 5, user: { name: 'x', address: { city: 'y' } } });
    new ValueStore(root.slice('user', 'name')).restartState();
    expect(root.snapshot()).toEqual({ celsius: 5, user: { name: 'Ada', address: { city: 'y' } } });
  });

  it('ends with its own injector, while its parent lives on', () => {
    const root = create();
    const [user, destroy] = inScope(() => new SignalStore(root.slice('user')));
    const complete = jasmine.createSpy();
    user.state$.subscribe({ complete });
    destroy();
    expect([user.set('name', 'x'), root.set('celsius', 1), complete.calls.count()]).toEqual([
      false,
      true,
      1,
    ]);
  });

  it('cannot be saved or transferred', () => {
    for (const options of [{ persist: true }, { transfer: true }]) {
      expect(
        () => new SignalStore(create().slice('user'), { name: 'a', ...options }),
      ).toThrowMatching(withCode('bad-argument'));
    }
  });

  it('has its own equal', () => {
    const user = new SignalStore(create().slice('user'), {
      equal: (a, b) => a.name.toLowerCase() === b.name.toLowerCase(),
    });
    expect([user.set('name', 'ADA'), user.set('name', 'Bo')]).toEqual([false, true]);
  });
});

describe('pathChanges', () => {
  it('reports each changed match of a pattern', () => {
    startApp();
    const store = inApp(
      () =>
        new SignalStore({
          users: [
            { name: 'a', age: 1 },
            { name: 'b', age: 2 },
          ],
        }),
    );
    const changes = collect(pathChanges(store, ['users', '*', 'name']));
    store.slice('users', 0, 'age').set(5);
    store.set('users', [{ name: 'c', age: 1 }]);
    expect(changes).toEqual([
      { path: ['users', 0, 'name'], previous: 'a', value: 'c' },
      { path: ['users', 1, 'name'], previous: 'b', value: undefined },
    ]);
  });
});
