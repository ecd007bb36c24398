import type { Query, QueryCache, QueryState } from '@tanstack/query-core';
import type { Subscription } from 'rxjs';

/** A point in the life of an app. Times are counted, not measured. */
export interface Moment {
  readonly time: number;
  /** The root stores whose epoch has ended since then. */
  readonly restarted: WeakSet<object>;
}

/** One version of a query's data, as of when its request started or it was set by hand. */
export interface Reply extends Moment {
  readonly data: unknown;
}

/** What is known of one query. */
interface Log {
  state?: QueryState;
  /** The last reply that was all new, and then each further page or `setQueryData`. */
  replies: Reply[];
  /** When the request that is under way started. */
  started?: Moment;
}

/** Past this many replies of one query, the oldest changes are merged. */
const MAX_REPLIES = 50;

/** Follows a cache to tell how old the data of each query is. */
export class Replies {
  readonly #cache: QueryCache;
  readonly #checkKeys: () => void;
  readonly #logs = new WeakMap<Query, Log>();
  #time = 0;

  /** `checkKeys` restarts the stores whose key has just changed. */
  constructor(cache: QueryCache, checkKeys: () => void, lifetime: Subscription) {
    this.#cache = cache;
    this.#checkKeys = checkKeys;
    const unsubscribe = cache.subscribe((event) => {
      if (event.type !== 'updated' && event.type !== 'added') return;
      const log = this.#logOf(event.query);
      if (event.query.state.fetchStatus === 'idle') log.started = undefined;
      else if (event.type === 'updated' && event.action.type === 'fetch') {
        log.started = this.#moment();
      }
    });
    lifetime.add(unsubscribe);
  }

  /** A time that is later than all before it. */
  now(): number {
    return ++this.#time;
  }

  /** The versions of a query's data, oldest first. */
  of(query: Query): readonly Reply[] {
    return this.#logOf(query).replies;
  }

  /** When the oldest reply that a query holds or waits for was asked for. */
  since(query: Query): Moment | undefined {
    const { replies, started } = this.#logOf(query);
    return replies[0] ?? started;
  }

  /** Marks every reply that is in the cache or under way as not meant for a store any more. */
  outdate(root: object): void {
    for (const query of this.#cache.getAll()) {
      const { replies, started } = this.#logOf(query);
      for (const moment of [...replies, started]) moment?.restarted.add(root);
    }
  }

  /** The time of the oldest reply that is in the cache or under way. */
  oldest(): number {
    return this.#cache
      .getAll()
      .reduce((oldest, query) => Math.min(oldest, this.since(query)?.time ?? Infinity), Infinity);
  }

  #moment(): Moment {
    this.#checkKeys();
    return { restarted: new WeakSet(), time: this.now() };
  }

  /** Observers hear of new data before the cache's listeners do, so whoever comes first takes note. */
  #logOf(query: Query): Log {
    const log = this.#logs.get(query) ?? { replies: [] };
    this.#logs.set(query, log);
    const { state } = query;
    const { data, dataUpdateCount } = state;
    const seen = log.state;
    log.state = state;
    if (data === undefined) log.replies = [];
    else if (!seen || !dataUpdateCount) {
      // The age of data that a query starts with is unknown.
      if (data !== seen?.data) log.replies = [{ data, time: 0, restarted: new WeakSet() }];
    } else if (data !== seen.data || dataUpdateCount !== seen.dataUpdateCount) {
      const fetched = state.fetchStatus === 'idle' ? log.started : undefined;
      const reply = { ...(fetched ?? this.#moment()), data };
      log.replies =
        fetched && !state.fetchMeta?.fetchMore ? [reply] : bounded([...log.replies, reply]);
    }
    return log;
  }
}

/** Merged changes take the earlier time, so that they undo no write. */
function bounded(replies: Reply[]): Reply[] {
  if (replies.length > MAX_REPLIES) replies.splice(1, 2, { ...replies[1], data: replies[2].data });
  return replies;
}
