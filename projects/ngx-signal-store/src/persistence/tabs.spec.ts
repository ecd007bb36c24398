import { ApplicationRef, ErrorHandler } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import fc from 'fast-check';
import {
  memoryStorage,
  persistenceOf,
  PersistOptions,
  provideSignalStore,
  SignalStore,
  SignalStoreError,
  StateStorage,
  StoreRegistry,
  task,
} from 'ngx-signal-store';
import { Subject } from 'rxjs';
import { z } from 'zod';
import { codes, sleep, until } from '../../spec-support/app';
import { KEY } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

const DEFAULTS = { a: 0, b: 0, c: 0 };

// Apps in one page play the tabs. Real tabs are in `e2e`.
describe('tabs', () => {
  const apps: ApplicationRef[] = [];
  let errors: SignalStoreError[];
  useEmptyStorage();
  beforeEach(() => (errors = []));
  afterEach(() => apps.splice(0).forEach((app) => app.destroy()));

  async function tab() {
    const app = await createApplication({
      providers: [
        provideSignalStore(),
        {
          provide: ErrorHandler,
          useValue: { handleError: (error: SignalStoreError) => errors.push(error) },
        },
      ],
    });
    const { injector } = app;
    apps.push(app);
    return {
      injector,
      open: (persist: PersistOptions<typeof DEFAULTS> = {}) =>
        new SignalStore(DEFAULTS, { name: 'demo', persist, injector }),
      logOut: () => injector.get(StoreRegistry).restartAll(),
    };
  }
  const hear = async () => (
    await sleep(),
    window.dispatchEvent(new StorageEvent('storage', { key: KEY })),
    sleep()
  );

  const serializer = {
    stringify: ({ a, b }: typeof DEFAULTS) => `${a},${b}`,
    parse: (text: string) => ({ a: +text.split(',')[0], b: +text.split(',')[1] }),
  };
  for (const [name, options] of Object.entries({
    'a serializer that takes only whole states': { serializer },
    'the localStorage object': { storage: localStorage },
  })) {
    it(`converge with ${name}`, async () => {
      const stores = [(await tab()).open(options), (await tab()).open(options)];
      stores[0].set('a', 1);
      stores[1].set('b', 2);
      await hear();
      expect([stores.map((store) => store.snapshot()), errors]).toEqual([
        Array(2).fill({ a: 1, b: 2, c: 0 }),
        [],
      ]);
    });
  }

  for (const storage of ['local', 'session'] as const) {
    it(`follow another app of the same page in ${storage} storage, which no event announces`, async () => {
      const [one, two] = [(await tab()).open({ storage }), (await tab()).open({ storage })];
      one.set('a', 1);
      await sleep();
      expect(two.snapshot().a).toBe(1);
    });
  }

  it('log out with nothing stored yet, unsaved keys and the results of open tasks included', async () => {
    const [here, there] = [await tab(), await tab()];
    const store = there.open({ debounce: 200, omit: ['b'] });
    const reply = new Subject<number>();
    void task(() => reply, { injector: there.injector, onSuccess: (c) => store.set('c', c) })();
    store.setState({ a: 1, b: 1 });
    await here.logOut();
    await until(() => !store.snapshot().b);
    reply.next(1);
    reply.complete();
    await persistenceOf(store).flush();
    expect([store.snapshot(), localStorage.length]).toEqual([DEFAULTS, 0]);
  });

  it('do not bring the last user back to a store that is created after the logout', async () => {
    const [here, there] = [await tab(), await tab()];
    const old = there.open();
    old.set('a', 1);
    await sleep(5);
    await here.logOut();
    const fresh = here.open();
    fresh.set('b', 2);
    await until(
      async () => (await hear(), !old.snapshot().a && !fresh.snapshot().a && old.snapshot().b),
    );
    expect([old.snapshot(), fresh.snapshot(), savedState('demo')]).toEqual(
      Array(3).fill({ a: 0, b: 2, c: 0 }),
    );
  });

  it('take the defaults for saved keys only when another clears the data', async () => {
    const [here, there] = [(await tab()).open(), (await tab()).open({ omit: ['b'] })];
    there.setState({ a: 1, b: 1 });
    await hear();
    await persistenceOf(here).clear();
    await hear();
    expect(there.snapshot()).toEqual({ a: 0, b: 1, c: 0 });
  });

  it('save everything again when the data has vanished unannounced', async () => {
    const store = (await tab()).open();
    store.set('a', 1);
    await sleep();
    localStorage.clear();
    store.set('b', 2);
    await sleep();
    expect(savedState('demo')).toEqual({ a: 1, b: 2, c: 0 });
  });

  it('copy a run of unreadable texts aside only at its start and before overwriting', async () => {
    const [lax, strict] = [
      (await tab()).open(),
      (await tab()).open({ schema: z.object({ a: z.number().min(0), b: z.number() }) }),
    ];
    for (let a = -1; a > -6; a--) {
      lax.set('a', a);
      await hear();
    }
    // Otherwise it would repair the save below, and start a second run.
    apps.shift()!.destroy();
    strict.set('b', 1);
    await sleep();
    expect([codes(errors), localStorage.length, savedState('demo:unreadable').a]).toEqual([
      ['unreadable'],
      3,
      -5,
    ]);
  });

  it('agree on slow shared storage whatever the order of its answers, and on the defaults after a logout', async () => {
    const write = fc.record({
      at: fc.nat(2),
      key: fc.constantFrom('a', 'b', 'c'),
      wait: fc.nat(3),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.array(write, { minLength: 1, maxLength: 8 }),
        fc.array(fc.nat(4), { minLength: 5 }),
        fc.boolean(),
        async (writes, delays, logout) => {
          const inner = memoryStorage();
          let [calls, open] = [0, 0];
          const slow = async <T>(call: () => T) => {
            open++;
            await sleep(delays[calls++ % delays.length]);
            const result = call();
            await sleep(delays[calls++ % delays.length]);
            open--;
            return result;
          };
          const storage: StateStorage = {
            shared: true,
            getItem: (key) => slow(() => inner.getItem(key) as string),
            setItem: (key, text) => slow(() => inner.setItem(key, text)),
            removeItem: (key) => slow(() => inner.removeItem(key)),
          };
          const tabs = [await tab(), await tab(), await tab()];
          const stores = tabs.map((each) => each.open({ storage }));
          for (const [count, { at, key, wait }] of writes.entries()) {
            stores[at].set(key, count + 1);
            await sleep(wait);
          }
          if (logout) await tabs[0].logOut();
          const states = () =>
            new Set(
              [
                ...stores.map((store) => store.snapshot()),
                savedState('demo', inner) ?? DEFAULTS,
                ...(logout ? [DEFAULTS] : []),
              ].map((state) => JSON.stringify(state)),
            );
          // They must come to agree, and to leave the storage alone.
          for (let tries = 0, before = -1; open || calls !== before || states().size > 1; tries++) {
            if (tries > 100) throw new Error([...states()].join());
            before = calls;
            await sleep(40);
          }
          apps.splice(0).forEach((app) => app.destroy());
          return logout || writes.every(({ key }) => stores[0].snapshot()[key] > 0);
        },
      ),
      { seed: 9, numRuns: 25, endOnFailure: true },
    );
    expect(errors).toEqual([]);
  });
});
