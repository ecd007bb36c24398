import {
  ApplicationRef,
  Component,
  ErrorHandler,
  inject,
  Injectable,
  provideAppInitializer,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { bootstrapApplication, createApplication } from '@angular/platform-browser';
import {
  memoryStorage,
  persistenceOf,
  provideSignalStore,
  SignalStore,
  SignalStoreError,
  StateStorage,
} from 'ngx-signal-store';
import { idbStorage } from 'ngx-signal-store/idb';
import { codes, sleep, startApp, until } from '../../spec-support/app';
import { useDatabase } from '../../spec-support/idb';
import { KEY, open } from '../../spec-support/persisted';
import { useEmptyStorage } from '../../spec-support/storage';

describe('a saved store, while the app starts,', () => {
  let app: ApplicationRef | undefined;
  useEmptyStorage();
  afterEach(() => app?.destroyed || app?.destroy());

  describe('reports unreadable data to an ErrorHandler that injects it', () => {
    @Injectable({ providedIn: 'root' })
    class Log extends SignalStore<{ n: number }> {
      constructor() {
        super({ n: 0 }, { name: 'demo', persist: true });
      }
    }
    class Handler {
      readonly log = inject(Log);
      readonly errors: SignalStoreError[] = [];
      handleError(error: SignalStoreError) {
        this.errors.push(error);
      }
    }
    const providers = [provideSignalStore(), { provide: ErrorHandler, useClass: Handler }];
    const codesIn = (handler: ErrorHandler) => codes((handler as Handler).errors);
    beforeEach(() => localStorage.setItem(KEY, '{'));

    it('in an app', async () => {
      app = await createApplication({ providers });
      expect(codesIn(app.injector.get(ErrorHandler))).toEqual(['unreadable']);
    });

    it('in a test that injects the store first', async () => {
      startApp(null, providers);
      TestBed.inject(Log);
      await sleep();
      expect(codesIn(TestBed.inject(ErrorHandler))).toEqual(['unreadable']);
    });
  });

  describe('has what the app before it wrote, as in hot reloading,', () => {
    const database = useDatabase();
    async function writeAndRestart(storage: () => StateStorage) {
      startApp();
      const first = open({ n: 0 }, { storage: storage() });
      await persistenceOf(first).ready;
      first.set('n', 1);
      startApp();
      const second = open({ n: 0 }, { storage: storage() });
      await persistenceOf(second).ready;
      return second;
    }
    const delayed = (inner: StateStorage): StateStorage => ({
      ...inner,
      getItem: async (key) => inner.getItem(key) as string,
      setItem: (key, text) => sleep(5).then(() => inner.setItem(key, text)),
    });

    it('in IndexedDB', async () => {
      const store = await writeAndRestart(() => idbStorage({ database: database() }));
      expect(store.snapshot().n).toBe(1);
    });

    it('in the same custom storage', async () => {
      const storage = delayed(memoryStorage());
      expect((await writeAndRestart(() => storage)).snapshot().n).toBe(1);
    });

    it('once that is saved, if the custom storage is another object', async () => {
      const inner = memoryStorage();
      const store = await writeAndRestart(() => delayed(inner));
      await until(() => store.snapshot().n);
      expect(store.snapshot().n).toBe(1);
    });
  });

  it("shows the defaults first with restore: 'after-render', even if an initializer waits", async () => {
    const shown: number[] = [];
    @Injectable({ providedIn: 'root' })
    class Counter extends SignalStore<{ n: number }> {
      constructor() {
        super({ n: 0 }, { name: 'demo', persist: { restore: 'after-render' } });
      }
    }
    @Component({ selector: 'app-late', template: '{{ show(counter.state().n) }}' })
    class Late {
      readonly counter = inject(Counter);
      readonly show = (n: number) => (shown.push(n), n);
    }
    localStorage.setItem(KEY, '{"n":5}');
    const host = document.body.appendChild(document.createElement('app-late'));
    const initializer = provideAppInitializer(() => (inject(Counter), sleep(100)));
    app = await bootstrapApplication(Late, { providers: [provideSignalStore(), initializer] });
    await until(() => host.textContent === '5');
    expect(shown[0]).toBe(0);
  });
});
