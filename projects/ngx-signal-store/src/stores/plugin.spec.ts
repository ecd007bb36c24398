import { logPlugin, SignalStore, StorePlugin } from 'ngx-signal-store';
import { codes, collect, inApp, inScope, startApp } from '../../spec-support/app';

describe('plugins', () => {
  it('run global first, through a whole life, and global ones see only root stores', () => {
    const calls: string[] = [];
    const spy = (name: string) => ({
      onInit: () => void calls.push(`${name} init`),
      beforeChange: () => void calls.push(`${name} before`),
      afterChange: () => void calls.push(`${name} after`),
      onDestroy: () => void calls.push(`${name} destroy`),
    });
    startApp({ plugins: [spy('global')] });
    const [mounted, destroy] = inScope(
      () => new SignalStore(new SignalStore({ a: { n: 0 } }, { plugins: [spy('own')] }).slice('a')),
    );
    mounted.set('n', 1);
    destroy();
    expect(calls).toEqual(
      ['init', 'before', 'after', 'destroy'].flatMap((hook) => [`global ${hook}`, `own ${hook}`]),
    );
  });

  it('veto and amend, and an amendment wakes the keys that it changes', () => {
    startApp();
    const plugin: StorePlugin<{ n: number; twice: number }> = {
      beforeChange: ({ state, previous }) =>
        state.n < 0 ? false : { state: state.n > 9 ? previous : { ...state, twice: state.n * 2 } },
    };
    const store = inApp(() => new SignalStore({ n: 0, twice: 0 }, { plugins: [plugin] }));
    const twice = store.select('twice');
    const changes = collect(store.changes$);
    twice();
    expect([
      store.set('n', -1),
      store.set('n', 10),
      store.set('n', 2),
      twice(),
      changes.length,
    ]).toEqual([false, false, true, 4, 1]);
  });

  it('of a mounted store rule its part, whoever writes', () => {
    startApp();
    const root = inApp(() => new SignalStore({ box: { n: 0 }, other: 0 }));
    new SignalStore(root.slice('box'), {
      plugins: [{ beforeChange: ({ state }) => ({ state: { n: Math.min(state.n, 5) } }) }],
    });
    root.setState({ box: { n: 9 }, other: 1 });
    expect(root.snapshot()).toEqual({ box: { n: 5 }, other: 1 });
  });

  it('that throw after a change are reported and stop no other listener', () => {
    const errors = startApp();
    const store = inApp(
      () =>
        new SignalStore(
          { n: 0 },
          { name: 'demo', plugins: [{ afterChange: () => JSON.parse('{') }] },
        ),
    );
    const values = collect(store.select$('n'));
    store.set('n', 1);
    expect([
      values,
      codes(errors),
      errors[0].store,
      errors[0].cause instanceof SyntaxError,
    ]).toEqual([[0, 1], ['listener-failed'], 'demo', true]);
  });

  it('include one that logs', () => {
    startApp({ plugins: [logPlugin()] });
    const log = spyOn(console, 'log');
    inApp(() => new SignalStore({ n: 0 }, { name: 'demo' })).set('n', 1);
    expect(log).toHaveBeenCalledOnceWith('%s', '[demo] set n', {
      previous: { n: 0 },
      state: { n: 1 },
      origin: 'local',
    });
  });
});
