import type { Query, QueryCache, QueryCacheNotifyEvent, QueryState } from '@tanstack/query-core';
import { ɵlifetimes, ɵListTimes, ɵReplyClock } from 'ngx-signal-store';
import type { Subscription } from 'rxjs';

/** When a request was sent, or data was set. */
export interface Timestamp {
  readonly time: number;
  /** The root stores whose epoch has ended since then. */
  readonly restarted: WeakSet<object>;
}

/** One version of a query's data, as of when its request was sent or it was set by hand. */
export interface Reply extends Timestamp {
  readonly data: unknown;
  /** A `forward` or `backward` one has fetched a page at that end. A `cached` one is from `initialData` or `hydrate`, and a `restored` one was saved with `persist`. */
  readonly source:
    'fetched' | 'forward' | 'backward' | 'manual' | 'transferred' | 'cached' | 'restored';
}

/** What is known of one query. */
export interface Log {
  /** The last reply that was all new, and then each further page or `setQueryData`. */
  replies: Reply[];
  /** When the request that is under way was sent. */
  started?: Timestamp;
  /** The end at which that adds a page. `hydrate` overwrites what the query's state says of it. */
  direction?: 'forward' | 'backward';
  /** How often it has called the query's function, for pages and for retries. */
  sends: number;
  /** Whether it is to be tried again. */
  retries?: boolean;
  /**
   * The stamps of destroyed stores that have written since the replies were requested. `store` is
   * the name and path of the list.
   */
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
  /** The source and time of the data that `transfer` or `restore` is setting. */
  #giving?: Pick<Reply, 'source' | 'time'>;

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
    // This must come before every listener, since one may dehydrate the query with its age.
    const { notify } = cache;
    cache.notify = (event): void => {
      if (event.type === 'added') this.logOf(event.query);
      else if (event.type === 'updated') this.#note(event.query, event.action);
      notify.call(cache, event);
    };
    lifetime.add(() => (cache.notify = notify));
    for (const query of cache.getAll()) {
      if (query.state.fetchStatus !== 'idle') this.logOf(query).started = this.#now();
    }
    ɵlifetimes.register(clock.sources, () => this.#oldest(), lifetime);
  }

  /** What is known of a query. */
  logOf(query: Query): Log {
    if (!this.#logs.has(query)) {
      this.#logs.set(query, { replies: this.#cached(query.state), left: [], sends: 0 });
    }
    return this.#logs.get(query) as Log;
  }

  /** When the oldest reply that a query holds or waits for was asked for. */
  since(query: Query): Timestamp | undefined {
    const { replies, started } = this.logOf(query);
    return replies[0] ?? started;
  }

  /** Takes note that a query's function is being called. The cache has no event for the start of a retry. */
  sending(query: Query): void {
    const log = this.logOf(query);
    if (log.retries) this.#resend(query, log);
    log.retries = false;
    log.sends++;
  }

  /** Gives a query the reply that the server has rendered. */
  transfer(query: Query, data: unknown): void {
    // The server was asked when the page was.
    this.#giving = { source: 'transferred', time: performance.timeOrigin };
    query.setData(data, { manual: true });
  }

  /** Gives a query a saved reply, with its age. After a reload, the error of a request that has failed meanwhile stays. */
  restore(
    query: Query,
    data: unknown,
    { sentAt, updatedAt }: { sentAt: number; updatedAt: number },
    source: 'restored' | 'fetched',
  ): void {
    const { error, status } = query.state;
    this.#clock.observe(sentAt);
    this.#giving = { source, time: sentAt };
    query.setData(data, { manual: true, updatedAt });
    if (status === 'error' && source === 'restored') {
      query.setState({ error, status, isInvalidated: true });
    }
  }

  /** Marks every reply that is in the cache or under way as not meant for a store any more. */
  outdate(root: object): void {
    for (const query of this.#cache.getAll()) {
      const { replies, started } = this.logOf(query);
      for (const timestamp of [...replies, started]) timestamp?.restarted.add(root);
    }
  }

  #note(query: Query, action: Action): void {
    const log = this.logOf(query);
    const { data, fetchStatus } = query.state;
    if (action.type === 'fetch') {
      const direction = action.meta?.fetchMore?.direction;
      Object.assign(log, { started: this.#now(), direction, sends: 0, retries: false });
    } else if (action.type === 'continue') this.#resend(query, log);
    else if (action.type === 'failed') log.retries = true;
    else if (action.type === 'setState' && data !== log.replies.at(-1)?.data) {
      log.replies = this.#cached({ ...query.state, sentAt: (action.state as State).sentAt });
    } else if (action.type === 'success') {
      log.replies = this.#afterSuccess(query, log, action);
    }
    if (fetchStatus === 'idle') log.started = undefined;
    (query.state as State).sentAt = log.replies[0]?.time;
    const since = this.since(query)?.time ?? Infinity;
    log.left = log.left.filter(({ times }) => times.latest > since);
  }

  #afterSuccess(
    query: Query,
    { replies, started, direction, sends }: Log,
    { manual, dataUpdatedAt = Infinity }: Extract<Action, { type: 'success' }>,
  ): Reply[] {
    const [{ data }, given] = [query.state, this.#giving];
    this.#giving = undefined;
    // If two requests end in a row, the first has taken the timestamp of the second.
    const timestamp = (!manual && (started ?? replies[0])) || this.#now();
    const reply = (source: Reply['source'], time = timestamp.time): Reply => ({
      ...timestamp,
      time,
      data,
      source,
    });
    if (given) return [reply(given.source, given.time)];
    if (manual) {
      return bounded([...replies, reply('manual', Math.min(timestamp.time, dataUpdatedAt))]);
    }
    // TanStack's `persister` option has answered from its storage, and does not say how old that is.
    if (query.options.persister && !sends) return [reply('cached', 0)];
    return direction && replies.length
      ? bounded([...replies, reply(direction)])
      : [reply('fetched')];
  }

  /** A refetch of several pages goes on at the page that has failed, so those before it keep their age. */
  #resend(query: Query, log: Log): void {
    const { fetchFailureCount: failures } = query.state;
    const isPaged = query.queryType === 'infinite' && !log.direction;
    const hasBegun = isPaged && failures > 0 && log.sends !== failures;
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

  #now(): Timestamp {
    this.#checkKeys();
    return { restarted: new WeakSet(), time: this.#clock.request() };
  }
}

/**
 * Keeps the list short by merging its two oldest changes. The result has the earlier time, so that
 * it undoes no write.
 */
function bounded(replies: Reply[]): Reply[] {
  if (replies.length > MAX_REPLIES) {
    replies.splice(1, 2, { ...replies[1], data: replies[2].data, source: 'manual' });
  }
  return replies;
}
