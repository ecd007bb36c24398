import {
  DestroyRef,
  EnvironmentProviders,
  inject,
  makeEnvironmentProviders,
  provideEnvironmentInitializer,
  PLATFORM_ID,
} from '@angular/core';
import { QueryClient, QueryClientConfig } from '@tanstack/query-core';
import { SignalStoreError } from 'ngx-signal-store';
import { QUERIES, Queries } from './queries';
import { keepTimersOutsideZone, outsideZone } from './zone';

/**
 * Provides the `QueryClient` that `storeQuery` uses. A factory runs in an injection context.
 *
 * @example
 * providers: [provideStoreQuery({ defaultOptions: { queries: { staleTime: 30_000 } } })]
 */
export function provideStoreQuery(
  source: QueryClientConfig | QueryClient | (() => QueryClientConfig | QueryClient) = {},
): EnvironmentProviders {
  function createClient(): QueryClient {
    if (source instanceof QueryClient && inject(PLATFORM_ID, { optional: true }) === 'server') {
      const advice =
        'All requests would share this QueryClient. Pass a config or a factory instead.';
      throw new SignalStoreError('bad-argument', 'provideStoreQuery', advice);
    }
    keepTimersOutsideZone();
    const given = typeof source === 'function' ? source() : source;
    const client = given instanceof QueryClient ? given : new QueryClient(given);
    outsideZone(() => client.mount());
    inject(DestroyRef).onDestroy(() => {
      client.unmount();
      if (client !== source) client.clear();
    });
    return client;
  }
  return makeEnvironmentProviders([
    { provide: QueryClient, useFactory: createClient },
    { provide: QUERIES, useFactory: () => new Queries() },
    // A request may start, and a logout may come, before the first `storeQuery`.
    provideEnvironmentInitializer(() => void inject(QUERIES)),
  ]);
}
