import { HttpClient, provideHttpClient, withInterceptors } from '@angular/common/http';
import { Signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { onlineManager, QueryClient, QueryClientConfig } from '@tanstack/query-core';
import { EntityStore } from 'ngx-signal-store';
import { provideStoreQuery, storeQuery } from 'ngx-signal-store/query';
import { inApp, startApp, tick, until } from './app';
import { serve } from './rest';

/** A row of `/rest/heroes`. */
export interface Hero {
  id: number;
  name: string;
  tags?: string[];
}

/** The rows that the server starts with. */
export const HEROES: Hero[] = ['Ada', 'Bo', 'Cy', 'Di', 'Ed'].map((name, at) => ({
  id: at + 1,
  name,
  tags: [],
}));

/** The names in a query's rows, as `Ada,Bo`. */
export const names = ({ rows }: { rows: Signal<Hero[]> }) =>
  rows()
    .map(({ name }) => name)
    .join();

/** Waits until none of some queries is loading. */
export const settled = (...queries: { isLoading: Signal<boolean> }[]) =>
  until(() => (tick(), queries.every((query) => !query.isLoading())));

interface App {
  errors: ReturnType<typeof startApp>;
  requests: string[];
  store: EntityStore<Hero>;
  client: QueryClient;
}

/**
 * Resets json-server and starts an app before each spec. `onStart` gets that app, and each one that
 * `start` replaces it with. `headers` is read for each request.
 */
export function useHeroQueries(
  onStart: (app: App) => unknown,
  headers = (): Record<string, string> => ({}),
) {
  let requests: string[];
  let store: EntityStore<Hero>;

  const get = <T>(path: string) =>
    TestBed.inject(HttpClient).get<T>(`/rest/heroes${path}`, { headers: headers() });
  const list = (path = () => '', more = {}, into = store) =>
    inApp(() =>
      storeQuery(
        () => ({ queryKey: ['list', path()], queryFn: () => get<Hero[]>(path()), ...more }),
        { into },
      ),
    );
  const detail = (id: number) =>
    inApp(() =>
      storeQuery(() => ({ queryKey: ['hero', id], queryFn: () => get<Hero>(`/${id}`) }), {
        into: store,
      }),
    );

  function start(queries: NonNullable<QueryClientConfig['defaultOptions']>['queries'] = {}) {
    const errors = startApp({}, [
      provideHttpClient(
        withInterceptors([(request, next) => (requests.push(request.url), next(request))]),
      ),
      provideStoreQuery({ defaultOptions: { queries: { retry: false, ...queries } } }),
    ]);
    const client = TestBed.inject(QueryClient);
    store = inApp(() => new EntityStore<Hero>([]));
    onStart({ errors, requests, store, client });
  }

  beforeEach(async () => {
    requests = [];
    start();
    await serve({ heroes: HEROES });
  });
  afterEach(() => onlineManager.setOnline(true));

  return { get, list, detail, start };
}
