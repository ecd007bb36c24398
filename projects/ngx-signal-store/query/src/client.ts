import { DestroyRef, inject, PLATFORM_ID } from '@angular/core';
import {
  MutationCache,
  onlineManager,
  QueryCache,
  QueryClient,
  QueryClientConfig,
} from '@tanstack/query-core';
import { SignalStoreError } from 'ngx-signal-store';
import { keepTimersOutsideZone, outsideZone } from './zone';

/** A `QueryClient`, its config, or a function that gives either. */
export type ClientSource =
  QueryClientConfig | QueryClient | (() => QueryClientConfig | QueryClient);

/** The clients and caches that a request on a server has used. It holds no data of theirs. */
const used = /* @__PURE__ */ new WeakSet<object>();

/** Gives the app's client, mounted until the app is destroyed. Call it in an injection context. */
export function createClient(source: ClientSource): QueryClient {
  const server = inject(PLATFORM_ID, { optional: true }) === 'server';
  keepTimersOutsideZone();
  const given = typeof source === 'function' ? source() : source;
  /** Whether other requests have a part too. Even a factory may return the same one each time. */
  const isShared = (part: object): boolean => {
    const shared = server && (given === source || used.has(part));
    if (server) used.add(part);
    return shared;
  };
  const client =
    'getQueryCache' in given
      ? checked(given, isShared)
      : new QueryClient(withOwnCaches(given, isShared));

  // TanStack takes the page to be online until an event says otherwise.
  const startsOffline = !server && globalThis.navigator?.onLine === false;
  if (startsOffline) onlineManager.setOnline(false);
  outsideZone(() => client.mount());
  inject(DestroyRef).onDestroy(() => {
    client.unmount();
    // Without a listener, it would miss the event that ends this.
    if (startsOffline && !onlineManager.hasListeners()) onlineManager.setOnline(true);
    if (client !== source) {
      [client.getQueryCache(), client.getMutationCache()].forEach(clearQuietly);
    }
  });
  return client;
}

function checked(client: QueryClient, isShared: (part: object) => boolean): QueryClient {
  const refuse = (advice: string): never => {
    throw new SignalStoreError('bad-argument', 'provideStoreQuery', advice);
  };
  if (!((client as object) instanceof QueryClient)) {
    refuse(
      'This QueryClient is from another copy of @tanstack/query-core. Install only one version of it.',
    );
  }
  if ([client.getQueryCache(), client.getMutationCache()].some(isShared)) {
    refuse(
      'All requests would share this QueryClient. Pass a config, or a factory that makes a new one.',
    );
  }
  return client;
}

/** A config in which each shared cache is replaced by an empty one with the same callbacks. */
function withOwnCaches(
  config: QueryClientConfig,
  isShared: (part: object) => boolean,
): QueryClientConfig {
  const { queryCache, mutationCache } = config;
  return {
    ...config,
    ...(queryCache && isShared(queryCache) && { queryCache: new QueryCache(queryCache.config) }),
    ...(mutationCache &&
      isShared(mutationCache) && { mutationCache: new MutationCache(mutationCache.config) }),
  };
}

/** Ends a cache's timers and requests. A listener such as `persistQueryClient` would save the empty cache. */
function clearQuietly(cache: QueryCache | MutationCache): void {
  cache.notify = (): void => undefined;
  cache.clear();
  Reflect.deleteProperty(cache, 'notify');
}
