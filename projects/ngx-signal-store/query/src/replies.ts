import type { Query, QueryCache, QueryState } from '@tanstack/query-core';
import type { Subscription } from 'rxjs';

/** One version of a query's data. */
export interface Reply {
  readonly data: unknown;
  /** When its request started, or when it was set by hand. */
  readonly time: number;
  /** For a further page or `setQueryData`: the last reply that was all new. */
  readonly base?: Reply;
}

/** What is known of one query. */
interface Log {
  state?: QueryState;
  reply?: Reply;
  /** When the request that is under way started. */
  started?: number;
}

/** Follows a cache to tell how old the data of each query is. Times are counted, not measured. */
export class Replies {
  readonly #cache: QueryCache;
  readonly #logs = new WeakMap<Query, Log>();
  #time = 0;

  constructor(cache: QueryCache, beforeRequest: () => void, lifetime: Subscription) {
    this.#cache = cache;
    const unsubscribe = cache.subscribe((event) => {
      if (event.type !== 'updated' && event.type !== 'added') return;
      const log = this.#logOf(event.query);
      if (event.query.state.fetchStatus === 'idle') log.started = undefined;
      else if (event.type === 'updated' && event.action.type === 'fetch') {
        beforeRequest();
        log.started = this.now();
      }
    });
    lifetime.add(unsubscribe);
  }

  /** A time that is later than all before it. */
  now(): number {
    return ++this.#time;
  }

  /** The data that a query holds, if it has any. */
  of(query: Query): Reply | undefined {
    return this.#logOf(query).reply;
  }

  /** The time of the newest complete reply that a query holds or waits for. */
  newest(query: Query): number {
    const { reply, started } = this.#logOf(query);
    return started ?? (reply?.base ?? reply)?.time ?? Infinity;
  }

  /** The time of the oldest reply that is in the cache or under way. */
  oldest(): number {
    let oldest = Infinity;
    for (const query of this.#cache.getAll()) {
      const { reply, started = Infinity } = this.#logOf(query);
      oldest = Math.min(oldest, started, (reply?.base ?? reply)?.time ?? Infinity);
    }
    return oldest;
  }

  /** Observers hear of new data before the cache's listeners do, so whoever comes first takes note. */
  #logOf(query: Query): Log {
    const log = this.#logs.get(query) ?? {};
    this.#logs.set(query, log);
    const { state } = query;
    const seen = log.state;
    log.state = state;
    if (state.data === undefined) log.reply = undefined;
    else if (state.data !== seen?.data || state.dataUpdateCount !== seen.dataUpdateCount) {
      const fetched = state.fetchStatus === 'idle' ? log.started : undefined;
      const extendsLast = !fetched || state.fetchMeta?.fetchMore;
      log.reply = {
        data: state.data,
        // The age of data that a query starts with is unknown.
        time: fetched ?? (seen && state.dataUpdateCount ? this.now() : 0),
        base: extendsLast ? (log.reply?.base ?? log.reply) : undefined,
      };
    }
    return log;
  }
}
