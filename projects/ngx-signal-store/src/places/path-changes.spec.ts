import { pathChanges, SignalStore } from 'ngx-signal-store';
import { collect, inApp, startApp } from '../../spec-support/app';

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
