import type { Query, QueryCache } from '@tanstack/query-core';
import type { Subscription } from 'rxjs';

/**
 * Makes another request if one was asked for while a request was under way. TanStack would let it
 * share a first request, or that of a query without readers, and take the older reply for fresh.
 */
export class FollowUps {
  readonly #due = new WeakSet<Query>();

  constructor(cache: QueryCache, lifetime: Subscription) {
    for (const query of cache.getAll()) this.#watch(query);
    const unsubscribe = cache.subscribe((event) => {
      const { query } = event;
      if (event.type === 'added') this.#watch(query);
      if (event.type !== 'updated') return;
      const { type } = event.action;
      // The next attempt is sent after it was asked for.
      if (type === 'fetch' || type === 'failed') this.#due.delete(query);
      else if (query.state.fetchStatus === 'idle' && this.#due.delete(query)) {
        query.invalidate();
        const hasEnded = type === 'success' || type === 'error';
        if (hasEnded && query.isActive()) query.fetch().catch(() => undefined);
      }
    });
    lifetime.add(unsubscribe);
  }

  /** Asks for another request after the one that is under way, if there is one. */
  add(query: Query): void {
    if (query.state.fetchStatus === 'fetching') this.#due.add(query);
  }

  /** The cache sends no event when a query is invalidated a second time. */
  #watch(query: Query): void {
    const { invalidate } = Object.getPrototypeOf(query) as Query;
    query.invalidate = (): void => {
      this.add(query);
      invalidate.call(query);
    };
  }
}
