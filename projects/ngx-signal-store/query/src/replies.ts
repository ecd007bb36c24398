import type { Query, QueryCache, QueryCacheNotifyEvent, QueryState } from '@tanstack/query-core';
import { ɵlifetimes, ɵListTimes, ɵReplyClock } from 'ngx-signal-store';
import type { Subscription } from 'rxjs';

/** A point in the life of an app. */
export interface Moment {
  readonly time: number;
  /** The root stores whose epoch has ended since then. */
  readonly restarted: WeakSet<object>;
}

/** One version of a query's data, as of when its request was sent or it was set by hand. */
export interface Reply extends Moment {
  readonly data: unknown;
  /** A `forward` or `backward` one has fetched a page at that end. A `cached` one is from `initialData` or `hydrate`. */
  readonly source: 'fetched' | 'forward' | 'backward' | 'manual' | 'transferred' | 'cached';
}

/** What is known of one query. */
export interface Log {
  /** The last reply that was all new, and then each further page or `setQueryData`. */
  replies: Reply[];
  /** When the request that is under way was sent. */
  started?: Moment;
  /** Whether that is to be tried again. */
  retries?: boolean;
  /** The writes of destroyed stores that are newer than the replies, by the name and path of the store. */
  left: { readonly store: string; readonly times: ɵListTimes }[];
  /** When it was last fetched again because the order of a reply was not known. */
  secondTry?: number;
}

/** The age of the data travels in the state, so that `dehydrate` keeps it. */
type State = QueryState & { sentAt?: number };

type Action = Extract<QueryCacheNotifyEvent, { type: 'updated' }>['action'];

/** Past this many replies of one query, the oldest changes are merged. */
const MAX_REPLIES = 50;

/** Follows a cache to tell how old the data of each query is. */
export class Replies {
  readonly #cache: QueryCache;
  readonly #clock: ɵReplyClock;
  readonly #checkKeys: () => void;
  readonly #logs = new WeakMap<Query, Log>();
  #transferring?: Query;

  /** `checkKeys` restarts the stores whose key has just changed. */
  constructor(
    cache: QueryCache,
    clock: ɵReplyClock,
    checkKeys: () => void,
    lifetime: Subscription,
  ) {
    this.#cache = cache;
    this.#clock = clock;
    this.#checkKeys = checkKeys;
    const unsubscribe = cache.subscribe((event) => {
      if (event.type === 'added') this.logOf(event.query);
      else if (event.type === 'updated') this.#note(event.query, event.action);
    });
    lifetime.add(unsubscribe);
    ɵlifetimes.register(clock.sources, () => this.#oldest(), lifetime);
  }

  /** What is known of a query. */
  logOf(query: Query): Log {
    if (!this.#logs.has(query)) {
      this.#logs.set(query, { replies: this.#cached(query.state), left: [] });
    }
    return this.#logs.get(query) as Log;
  }

  /** When the oldest reply that a query holds or waits for was asked for. */
  since(query: Query): Moment | undefined {
    const { replies, started } = this.logOf(query);
    return replies[0] ?? started;
  }

  /** Takes note that a query's function is being called. The cache has no event for the start of a retry. */
  sending(query: Query): void {
    const log = this.logOf(query);
    if (log.retries) this.#resend(query, log);
    log.retries = false;
  }

  /** Gives a query the reply that the server has rendered. */
  transfer(query: Query, data: unknown): void {
    this.#transferring = query;
    query.setData(data, { manual: true });
  }

  /** Marks every reply that is in the cache or under way as not meant for a store any more. */
  outdate(root: object): void {
    for (const query of this.#cache.getAll()) {
      const { replies, started } = this.logOf(query);
      for (const moment of [...replies, started]) moment?.restarted.add(root);
    }
  }

  #note(query: Query, action: Action): void {
    const log = this.logOf(query);
    const { data, fetchStatus, fetchMeta } = query.state;
    const add = (reply: Reply): unknown => (log.replies = bounded([...log.replies, reply]));
    if (action.type === 'fetch') [log.started, log.retries] = [this.#moment(), false];
    else if (action.type === 'continue') this.#resend(query, log);
    else if (action.type === 'failed') log.retries = true;
    else if (action.type === 'setState' && data !== log.replies.at(-1)?.data) {
      log.replies = this.#cached({ ...query.state, sentAt: (action.state as State).sentAt });
    } else if (action.type === 'success') {
      const moment = (!action.manual && log.started) || this.#moment();
      const direction = fetchMeta?.fetchMore?.direction;
      if (this.#transferring === query) {
        // The server was asked when the page was.
        log.replies = [{ ...moment, time: performance.timeOrigin, data, source: 'transferred' }];
      } else if (action.manual) add({ ...moment, data, source: 'manual' });
      else if (direction && log.replies.length) add({ ...moment, data, source: direction });
      else log.replies = [{ ...moment, data, source: 'fetched' }];
      this.#transferring = undefined;
    }
    if (fetchStatus === 'idle') log.started = undefined;
    (query.state as State).sentAt = log.replies[0]?.time;
    const since = this.since(query)?.time ?? Infinity;
    log.left = log.left.filter(({ times }) => times.latest > since);
  }

  /** A refetch of several pages goes on at the page that has failed, so those before it keep their age. */
  #resend(query: Query, log: Log): void {
    const { data, fetchMeta } = query.state;
    const pages =
      query.queryType === 'infinite' && (data as { pages: [] } | undefined)?.pages.length;
    const hasBegun = (pages || 0) > 1 && !fetchMeta?.fetchMore && query.state.fetchFailureCount > 0;
    if (log.started && !hasBegun) log.started = { ...log.started, time: this.#clock.request() };
  }

  /** The reply for data that no request of this app has brought. */
  #cached({ data, dataUpdateCount, dataUpdatedAt, sentAt }: State): Reply[] {
    // The age of `initialData` is unknown.
    const time = dataUpdateCount ? (sentAt ?? dataUpdatedAt) : 0;
    this.#clock.observe(time);
    return data === undefined ? [] : [{ data, time, source: 'cached', restarted: new WeakSet() }];
  }

  #oldest(): number {
    return this.#cache
      .getAll()
      .reduce((oldest, query) => Math.min(oldest, this.since(query)?.time ?? Infinity), Infinity);
  }

  #moment(): Moment {
    this.#checkKeys();
    return { restarted: new WeakSet(), time: this.#clock.request() };
  }
}

/** Merged changes take the earlier time, so that they undo no write. */
function bounded(replies: Reply[]): Reply[] {
  if (replies.length > MAX_REPLIES) {
    replies.splice(1, 2, { ...replies[1], data: replies[2].data, source: 'manual' });
  }
  return replies;
}
