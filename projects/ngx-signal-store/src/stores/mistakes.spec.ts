import {
  batch,
  memoryStorage,
  persistenceOf,
  provideSignalStore,
  SignalStore,
  StorePlugin,
} from 'ngx-signal-store';
import { inApp, startApp, withCode } from '../../spec-support/app';

describe('a store that is used in an unusual way', () => {
  const create = (options = {}) => inApp(() => new SignalStore({ n: 0 }, options));
  let warn: jasmine.Spy;
  const warnings = () => warn.calls.allArgs().map(([text]) => text);
  beforeEach(() => {
    startApp();
    warn = spyOn(console, 'warn');
  });

  it('warns of a function that must be synchronous', () => {
    const store = create({ plugins: [{ beforeChange: async () => false }] });
    batch(async () => undefined);
    store.setState((async () => ({ n: 1 })) as never);
    store.set('n', 1);
    expect(warnings()).toEqual(
      [/not part of the batch/, /Use a task/, /veto/].map((text) => jasmine.stringMatching(text)),
    );
  });

  it('warns of a getter in its initial state', () => {
    inApp(
      () =>
        new SignalStore({
          cart: {
            count: 1,
            get total() {
              return this.count * 2;
            },
          },
        }),
    );
    expect(warnings()).toEqual([jasmine.stringMatching(/"cart.total".*select/)]);
  });

  it('keeps its config after a second, bare provideSignalStore()', async () => {
    const storage = memoryStorage();
    startApp({ persist: { storage, all: true } }, [provideSignalStore()]);
    const store = create({ name: 'kept' });
    store.set('n', 1);
    await persistenceOf(store).flush();
    expect(storage.getItem('signal-store:kept')).toContain('"n":1');
  });

  it('runs a plugin once that is given both globally and to it', () => {
    const plugin: StorePlugin = { afterChange: jasmine.createSpy() };
    startApp({ plugins: [plugin] });
    create({ plugins: [plugin] }).set('n', 1);
    expect(plugin.afterChange).toHaveBeenCalledTimes(1);
  });

  it('says what a source is', () => {
    for (const source of [() => 1, undefined, 5, {}]) {
      expect(() => create().connect('n', source as never)).toThrowMatching(
        (error) => withCode('bad-argument')(error) && /a signal, an observable/.test(error.message),
      );
    }
  });
});
