import { inject, InjectionToken, Injector } from '@angular/core';
import { QueryClient } from '@tanstack/query-core';
import { ɵlifetimes, ɵLOGOUTS, ɵPlace, ɵRow } from 'ngx-signal-store';
import { FollowUps } from './follow-ups';
import { Replies } from './replies';
import { RowWriter } from './row-writer';
import { Transfer } from './transfer';

/** What all queries of one `QueryClient` share. */
export class Queries {
  readonly client = inject(QueryClient);
  readonly replies: Replies;
  readonly followUps: FollowUps;
  readonly transfer = new Transfer(this.client);
  /** For each live query, how to start it afresh. That is done at a logout. */
  readonly restarts = new Set<() => void>();
  /** The same by observer, for when the cache drops a query that is in use. */
  readonly restartOf = new WeakMap<object, () => void>();
  readonly #writers = new WeakMap<object, RowWriter>();

  constructor() {
    const lifetime = ɵlifetimes.lifetimeOf(inject(Injector));
    const logouts = inject(ɵLOGOUTS);
    const cache = this.client.getQueryCache();
    this.replies = new Replies(cache, () => logouts.checkKeys(), lifetime);
    this.followUps = new FollowUps(cache, lifetime);
    ɵlifetimes.register(logouts.restarted, (root) => this.replies.outdate(root), lifetime);
    const logOut = (): void => {
      this.restarts.forEach((restart) => restart());
      this.client.clear();
    };
    ɵlifetimes.register(logouts.hooks, logOut, lifetime);
    lifetime.add(
      cache.subscribe(({ type, query }) => {
        if (type === 'removed') {
          [...query.observers].forEach((observer) => this.restartOf.get(observer)?.());
        }
      }),
    );
  }

  /**
   * The one writer of replies into a list. It outlasts the stores that are mounted on that list,
   * which all have the same rules. Lists inside rows share their rules, so each store there has its own.
   */
  writerFor(place: ɵPlace): RowWriter {
    const [key, { lifetime }] = isInRow(place) ? [place, place.owner] : [place.rules(), place.root];
    if (!this.#writers.has(key)) {
      this.#writers.set(key, new RowWriter(place, this.replies, lifetime));
    }
    return this.#writers.get(key) as RowWriter;
  }
}

/** Absent in an app without `provideStoreQuery`. */
export const QUERIES = /* @__PURE__ */ new InjectionToken<Queries>('store queries');

function isInRow(place: ɵPlace | undefined): boolean {
  return !!place && (place instanceof ɵRow || isInRow(place.parent));
}
