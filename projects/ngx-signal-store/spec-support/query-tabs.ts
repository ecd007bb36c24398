import { HttpBackend, HttpRequest, HttpResponse, provideHttpClient } from '@angular/common/http';
import {
  ApplicationRef,
  createEnvironmentInjector,
  DestroyRef,
  EnvironmentInjector,
  makeEnvironmentProviders,
  Provider,
  runInInjectionContext,
} from '@angular/core';
import { onlineManager, QueryClient } from '@tanstack/query-core';
import {
  EntityStore,
  memoryStorage,
  persistenceOf,
  PersistOptions,
  provideSignalStore,
  task,
} from 'ngx-signal-store';
import { idbJournal } from 'ngx-signal-store/idb';
import { provideStoreQuery, storeQuery, StoreQueryConfig } from 'ngx-signal-store/query';
import { Observable, Subject } from 'rxjs';
import { sleep } from './app';
import { useDatabase } from './idb';
import { useEmptyStorage } from './storage';
import { useTabs } from './tabs';

export interface Row {
  id: number;
  name?: string;
  done?: boolean;
}

export const row = (id: number, name = 'old'): Row => ({ id, name });

/** Some rows as `1:old,2:new`. */
export const text = (rows: readonly Row[] = []) =>
  rows.map(({ id, name }) => `${id}:${name}`).join();

export const CONFIG = { defaultOptions: { queries: { staleTime: Infinity, retry: false } } };

/** Saves some stores in turn, and gives the others time to hear of each save. */
export async function save(...order: { flush(): Promise<unknown> }[]) {
  for (const { flush } of order) await flush().then(() => sleep(15));
}

/** Opens apps whose requests the spec answers by hand. None of them may report an error. */
export function useQueryTabs() {
  const database = useDatabase();
  const { tab, errors } = useTabs();
  useEmptyStorage();
  afterEach(() => {
    onlineManager.setOnline(true);
    expect(errors).toEqual([]);
  });

  async function openApp(source?: () => QueryClient, providers: Provider[] = []) {
    const requests: { line: string; body: unknown; send(body: unknown): void }[] = [];
    const handle = ({ method, url, body }: HttpRequest<unknown>) =>
      new Observable((to) => {
        const send = (body: unknown) => (to.next(new HttpResponse({ body })), to.complete());
        requests.push({ line: `${method} ${url}`, body, send });
      });
    const { injector, logOut, close } = await tab(
      makeEnvironmentProviders([
        provideSignalStore(),
        provideHttpClient(),
        { provide: HttpBackend, useValue: { handle } },
        provideStoreQuery(source ?? CONFIG),
        providers,
      ]),
    );
    const waiting: { resolve(reply: unknown): void; reject(error: unknown): void }[] = [];
    const queryFn = () =>
      new Promise<Row[]>((resolve, reject) => waiting.push({ resolve, reject }));
    const tick = () => injector.get(ApplicationRef).tick();
    /** Runs `fn` in an injector of its own. */
    function scope<T extends object>(fn: () => T) {
      const own = createEnvironmentInjector([], injector.get(EnvironmentInjector));
      injector.get(DestroyRef).onDestroy(() => own.destroyed || own.destroy());
      const result = runInInjectionContext(own, fn);
      tick();
      return Object.assign(result, { leave: () => own.destroy() });
    }
    /** A `filter` among the options is read as a part of the key. */
    const query = (
      config: StoreQueryConfig<Row[], Row>,
      options: { filter?(): unknown; [name: string]: unknown } = {},
    ) =>
      storeQuery(
        () => ({
          queryKey: options.filter ? ['rows', options.filter()] : ['rows'],
          queryFn,
          ...(options as object),
        }),
        config,
      );
    return {
      client: injector.get(QueryClient),
      waiting,
      requests,
      queryFn,
      tick,
      scope,
      query,
      logOut,
      close,
      /** A page with a store of its own. */
      page: (
        persist?: PersistOptions<Row[]>,
        config: StoreQueryConfig<Row[], Row> = {},
        options = {},
      ) =>
        scope(() => {
          const into = new EntityStore<Row>([], { name: 'rows', persist });
          return {
            into,
            list: query({ into, ...config }, options),
            flush: () => persistenceOf(into).flush(),
          };
        }),
      /** Answers the oldest call of `queryFn`. */
      answer: async (...rows: Row[]) => (waiting.shift()!.resolve(rows), await sleep(2), tick()),
      /** Answers a request of `HttpClient`, such as `GET /rows`. */
      async reply(line: string, body: unknown) {
        await sleep(2);
        const at = requests.findIndex((request) => request.line === line);
        if (at < 0) throw new Error(`No ${line} in ${requests.map(({ line }) => line)}`);
        requests.splice(at, 1)[0].send(body);
        await sleep(2);
      },
      call(optimistic: () => unknown) {
        const reply = new Subject<void>();
        void task(() => reply, { optimistic, onError: () => undefined, injector })();
        return { succeed: () => (reply.next(), reply.complete()), fail: () => reply.error('no') };
      },
    };
  }

  const storages = {
    text: () => ({ ...memoryStorage(), shared: true }),
    journal: () => idbJournal({ database: database() }),
  };
  return { openApp, database, storages, errors };
}
