import { inject, InjectionToken, Injector } from '@angular/core';
import { QueryClient } from '@tanstack/query-core';
import { EntityStore, ɵlifetimeOf, ɵLOGOUTS, ɵregister, ɵrestartsSoFar } from 'ngx-signal-store';
import { Replies } from './replies';
import { RowWriter } from './row-writer';
import { Transfer } from './transfer';

/** What all queries of one `QueryClient` share. */
export class Queries {
  readonly client = inject(QueryClient);
  readonly replies: Replies;
  readonly transfer = new Transfer(this.client);
  /** What each live query does at a logout, before the cache is emptied. */
  readonly onLogout = new Set<() => void>();
  readonly #writers = new WeakMap<object, RowWriter>();

  constructor() {
    const lifetime = ɵlifetimeOf(inject(Injector));
    const logouts = inject(ɵLOGOUTS);
    // A store whose key has just changed restarts first, so that a request is clearly for the new key.
    this.replies = new Replies(
      this.client.getQueryCache(),
      () => ɵrestartsSoFar(logouts),
      lifetime,
    );
    const logOut = (): void => {
      this.onLogout.forEach((stop) => stop());
      this.client.clear();
    };
    ɵregister(logouts.hooks, logOut, lifetime);
  }

  /** The one writer of replies into a store. */
  writerFor(store: EntityStore<unknown>): RowWriter {
    if (!this.#writers.has(store)) this.#writers.set(store, new RowWriter(store, this.replies));
    return this.#writers.get(store) as RowWriter;
  }
}

/** Absent in an app without `provideStoreQuery`. */
export const QUERIES = /* @__PURE__ */ new InjectionToken<Queries>('store queries');
