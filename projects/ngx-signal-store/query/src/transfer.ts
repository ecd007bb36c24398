import {
  ApplicationRef,
  inject,
  Injector,
  makeStateKey,
  PLATFORM_ID,
  StateKey,
  TransferState,
} from '@angular/core';
import type { Query, QueryClient } from '@tanstack/query-core';
import { ɵattempt, ɵcodec, ɵLOGOUTS, ɵreport } from 'ngx-signal-store';
import { encodeReply } from './encode-reply';
import type { Replies } from './replies';
import type { Options } from './types';

/** Takes replies from the server to the browser, inside the HTML. */
export class Transfer {
  readonly #client: QueryClient;
  readonly #replies: Replies;
  readonly #injector = inject(Injector);
  readonly #server = inject(PLATFORM_ID, { optional: true }) === 'server';
  /** The queries that came from the server, until the app is stable. None of their readers fetches. */
  readonly #fresh = new WeakSet<object>();

  constructor(client: QueryClient, replies: Replies) {
    this.#replies = replies;
    this.#client = client;
  }

  /** Sends or receives the reply for some options. Returns the options to go on with. */
  apply(options: Options): Options {
    const query = this.#client.getQueryCache().build(this.#client, options) as Query;
    const key = makeStateKey<unknown>(`signal-store-query:${query.queryHash}`);
    if (this.#server) this.#send(query, key);
    else this.#receive(query, key);
    if (!this.#fresh.has(query)) return options;
    const { staleTime = 0 } = options;
    return {
      ...options,
      staleTime: (query) => {
        if (this.#fresh.has(query)) return Infinity;
        return typeof staleTime === 'function' ? staleTime(query) : staleTime;
      },
    };
  }

  #send(query: Query, key: StateKey<unknown>): void {
    this.#injector.get(TransferState).onSerialize(key, () => {
      try {
        const { data, dataUpdateCount } = query.state;
        // The browser would take `initialData` for a reply.
        return dataUpdateCount ? encodeReply(query.queryHash, data) : undefined;
      } catch (error) {
        ɵreport(this.#injector, error);
        return undefined;
      }
    });
  }

  #receive(query: Query, key: StateKey<unknown>): void {
    const state = this.#injector.get(TransferState);
    // What the server rendered belongs to the user who was logged in then.
    if (!state.hasKey(key) || this.#injector.get(ɵLOGOUTS).last) return;
    const data = ɵcodec.decode(state.get(key, null));
    state.remove(key);
    // Only `initialData` gives way.
    if (query.state.dataUpdateCount) return;
    this.#fresh.add(query);
    this.#replies.transfer(query, data);
    // The query's own effect may not be scheduled yet, and the app would count as stable.
    queueMicrotask(async () => {
      // The app may have been destroyed by now.
      await ɵattempt(() => this.#injector.get(ApplicationRef))?.whenStable();
      this.#fresh.delete(query);
    });
  }
}
