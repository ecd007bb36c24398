import { inject, InjectionToken, Injector, untracked } from '@angular/core';
import { Query, QueryClient } from '@tanstack/query-core';
import { ɵlifetimes, ɵcheckKeys, ɵLOGOUTS, ɵPlace, ɵREPLY_CLOCK } from 'ngx-signal-store';
import { FollowUps } from './follow-ups';
import { Owners } from './owners';
import { Replies } from './replies';
import { Shelves } from './shelves';
import { Successors } from './successors';
import { Transfer } from './transfer';

/** A live query of ours. */
export interface Reader {
  /** Starts it afresh. */
  restart(): void;
  /** Is told that its query has changed, once the age of the data is known. */
  updated(query: Query): void;
}

/** What all queries of one `QueryClient` share. */
export class Queries {
  readonly client = inject(QueryClient);
  /** Restarts the stores whose storage key has just changed. */
  readonly checkKeys: () => void;
  readonly replies: Replies;
  readonly followUps: FollowUps;
  readonly owners = new Owners(this.client);
  readonly shelves = new Shelves(inject(Injector));
  readonly successors: Successors;
  readonly transfer: Transfer;
  readonly readers = new Set<Reader>();
  /** The same by observer. */
  readonly readerOf = new WeakMap<object, Reader>();

  constructor() {
    const lifetime = ɵlifetimes.lifetimeOf(inject(Injector));
    const logouts = inject(ɵLOGOUTS);
    this.checkKeys = (): void => untracked(() => ɵcheckKeys(logouts));
    const cache = this.client.getQueryCache();
    // Each of these listens to the cache, and needs those before it to have heard first.
    this.replies = new Replies(cache, inject(ɵREPLY_CLOCK), this.checkKeys, lifetime);
    lifetime.add(
      cache.subscribe(({ type, query }) => {
        if (type !== 'removed' && type !== 'updated') return;
        for (const observer of [...query.observers]) {
          this.readerOf.get(observer)?.[type === 'removed' ? 'restart' : 'updated'](query);
        }
      }),
    );
    this.followUps = new FollowUps(this.client, lifetime);
    this.successors = new Successors(this.client, this.replies, lifetime);
    this.transfer = new Transfer(this.client, this.replies);

    const restarted = (root: ɵPlace['root']): void => {
      this.replies.outdate(root);
      this.owners.leave(root);
    };
    ɵlifetimes.register(logouts.restarted, restarted, lifetime);
    const logOut = (): void => {
      this.readers.forEach((reader) => reader.restart());
      this.client.clear();
    };
    ɵlifetimes.register(logouts.hooks, logOut, lifetime);
  }
}

/** Absent in an app without `provideStoreQuery`. */
export const QUERIES = /* @__PURE__ */ new InjectionToken<Queries>('store queries');
