import {
  EnvironmentProviders,
  inject,
  makeEnvironmentProviders,
  provideEnvironmentInitializer,
} from '@angular/core';
import { QueryClient, QueryClientConfig } from '@tanstack/query-core';
import { ɵLEDGERS } from 'ngx-signal-store';
import { createClient } from './client';
import { QUERIES, Queries } from './queries';

/**
 * Provides the `QueryClient` that `storeQuery` uses. A factory runs in an injection context.
 *
 * @example
 * providers: [provideStoreQuery({ defaultOptions: { queries: { staleTime: 30_000 } } })]
 */
export function provideStoreQuery(
  source: QueryClientConfig | QueryClient | (() => QueryClientConfig | QueryClient) = {},
): EnvironmentProviders {
  return makeEnvironmentProviders([
    { provide: QueryClient, useFactory: () => createClient(source) },
    { provide: QUERIES, useFactory: () => new Queries() },
    ɵLEDGERS,
    // A request may start, and a logout may come, before the first `storeQuery`.
    provideEnvironmentInitializer(() => void inject(QUERIES)),
  ]);
}
