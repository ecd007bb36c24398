import type { Query, QueryClient } from '@tanstack/query-core';
import type { Subscription } from 'rxjs';

/**
 * Makes another request if one was asked for while a request was under way. TanStack would let it
 * share a first request, or that of a query without readers, and take the older reply for fresh.
 */
export class FollowUps {
  /** Who has asked. An invalidation fetches only for an observer that is enabled. */
  readonly #due = new WeakMap<Query, 'reload' | 'invalidation'>();
  /** The queries that have had no whole reply since they were invalidated. */
  readonly #invalid = new WeakSet<Query>();
  readonly #doubts = new WeakMap<object, WeakSet<Query>>();
  readonly #client: QueryClient;

  constructor(client: QueryClient, lifetime: Subscription) {
    const cache = client.getQueryCache();
    this.#client = client;
    for (const query of cache.getAll()) this.#watch(query);
    const unsubscribe = cache.subscribe((event) => {
      const { query } = event;
      if (event.type === 'added') this.#watch(query);
      if (event.type !== 'updated') return;
      const { type } = event.action;
      // The next attempt is sent after it was asked for.
      if (type === 'fetch' || type === 'failed' || type === 'continue') this.#due.delete(query);
      else if (query.state.fetchStatus === 'idle') this.#afterRequest(query, type);
    });
    lifetime.add(unsubscribe);
  }

  /** Asks for another request after the one that is under way, if there is one. */
  add(query: Query, reason: 'reload' | 'invalidation' = 'reload'): void {
    if (query.state.fetchStatus === 'idle' || this.#due.get(query) === 'reload') return;
    this.#due.set(query, reason);
  }

  /** Invalidates a query if the promise resolves to `true`. It does so once for each promise. */
  addIf(query: Query, doubt: Promise<boolean>): void {
    if (this.#doubts.get(doubt)?.has(query)) return;
    this.#doubts.set(doubt, (this.#doubts.get(doubt) ?? new WeakSet()).add(query));
    void doubt.then((isDue) => isDue && this.invalidate(query));
  }

  /** Makes one query stale, and fetches it if it has readers. */
  invalidate(query: Query): void {
    void this.#client.invalidateQueries({ predicate: (other) => other === query });
  }

  #afterRequest(query: Query, type: string): void {
    const reason = this.#due.get(query);
    if (this.#due.delete(query)) {
      query.invalidate();
      const isWanted = reason === 'reload' ? query.getObserversCount() : query.isActive();
      if (isWanted && (type === 'success' || type === 'error')) {
        query.fetch().catch(() => undefined);
      }
    } else if (type === 'success' && this.#invalid.delete(query)) {
      // One more page does not make the others fresh.
      if (query.state.fetchMeta?.fetchMore) query.invalidate();
    }
  }

  /** The cache sends no event when a query is invalidated a second time. */
  #watch(query: Query): void {
    const { invalidate } = Object.getPrototypeOf(query) as Query;
    query.invalidate = (): void => {
      this.add(query, 'invalidation');
      this.#invalid.add(query);
      invalidate.call(query);
    };
  }
}
