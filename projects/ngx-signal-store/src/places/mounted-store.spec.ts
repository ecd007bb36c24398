import { SignalStore, ValueStore } from 'ngx-signal-store';
import { collect, inApp, inScope, startApp, watchAll, withCode } from '../../spec-support/app';
import { create } from '../../spec-support/nested-store';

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
