import { computed, untracked } from '@angular/core';
import {
  InfiniteData,
  InfiniteQueryObserver,
  InfiniteQueryObserverResult,
  Query,
  QueryClient,
  QueryKey,
  QueryObserver,
  skipToken,
} from '@tanstack/query-core';
import { EntityId, SignalStoreError, ɵattempt, ɵlifetimes, ɵonEpochEnd } from 'ngx-signal-store';
import { Config, Destination } from './destination';
import { Observation } from './observation';
import { QUERIES } from './queries';
import { toQueryFn } from './query-fn';
import { toResource } from './resource';
import { SavedReplies } from './saved-replies';
import type {
  Options,
  StoreInfiniteQuery,
  StoreInfiniteQueryOptions,
  StoreQuery,
  StoreQueryConfig,
  StoreQueryOptions,
} from './types';

/**
 * Fetches through TanStack Query's cache, and writes the rows of each reply into a store.
 * The first argument is tracked. While it returns `undefined`, the query is idle.
 *
 * @example
 * readonly feed = storeQuery(
 *   () => ({ queryKey: ['feed'], queryFn: () => this.http.get<Article[]>('/api/feed') }),
 *   { into: this.articles },
 * );
 */
export function storeQuery<
  Reply,
  Value = Reply,
  Key extends QueryKey = QueryKey,
  Row = never,
  Id extends EntityId = EntityId,
>(
  options: () => StoreQueryOptions<Reply, Value, Key> | undefined,
  config?: StoreQueryConfig<Reply, Row, Id>,
): StoreQuery<Value | undefined, Row>;
export function storeQuery(
  options: () => unknown,
  config: object = {},
): StoreQuery<unknown, unknown> {
  return createQuery(options, config, (client, given) => new QueryObserver(client, given), false)
    .query;
}

/**
 * Like `storeQuery`, for a list that is loaded page by page.
 *
 * @example
 * readonly feed = storeInfiniteQuery(
 *   () => ({
 *     queryKey: ['feed'],
 *     queryFn: ({ pageParam }) => this.http.get<Page>('/api/feed', { params: { page: pageParam } }),
 *     initialPageParam: 1,
 *     getNextPageParam: (page) => page.next,
 *   }),
 *   { into: this.articles, rows: (page) => page.items },
 * );
 */
export function storeInfiniteQuery<
  Page,
  Value = InfiniteData<Page>,
  Key extends QueryKey = QueryKey,
  Param = unknown,
  Row = never,
  Id extends EntityId = EntityId,
>(
  options: () => StoreInfiniteQueryOptions<Page, Value, Key, Param> | undefined,
  config?: StoreQueryConfig<Page, Row, Id>,
): StoreInfiniteQuery<Value | undefined, Row>;
export function storeInfiniteQuery(
  options: () => unknown,
  config: object = {},
): StoreInfiniteQuery<unknown, unknown> {
  const create = (client: QueryClient, given: Options): QueryObserver =>
    new InfiniteQueryObserver(client, given as never) as QueryObserver;
  const { query, observation } = createQuery(options, config, create, true);
  const result = (): InfiniteQueryObserverResult | undefined =>
    ɵattempt(observation.result) as InfiniteQueryObserverResult | undefined;
  const hasMore = computed(() => !!result()?.hasNextPage);
  /** The query whose refetch the next page waits for. */
  let waiting: Query | undefined;
  const loadMore = (): boolean => {
    const observer = observation.sync();
    const current = observation.query;
    if (!observer || !current || !hasMore() || waiting === current) return false;
    const { fetchStatus, fetchMeta } = current.state;
    if (fetchStatus === 'idle') void result()?.fetchNextPage();
    else if (fetchMeta?.fetchMore) return false;
    else {
      waiting = current;
      void observer.refetch({ cancelRefetch: false }).then(() => {
        if (waiting === current) waiting = undefined;
        if (observation.query === current) untracked(loadMore);
      });
    }
    return true;
  };
  return { ...query, hasMore, loadMore: () => untracked(loadMore) } as StoreInfiniteQuery<
    unknown,
    unknown
  >;
}

function createQuery(
  read: () => unknown,
  config: Config,
  create: (client: QueryClient, options: Options) => QueryObserver,
  paged: boolean,
): { query: StoreQuery<unknown, unknown>; observation: Observation } {
  const injector = ɵlifetimes.requireInjector('storeQuery', config);
  const queries = injector.get(QUERIES, null);
  if (!queries) {
    throw new SignalStoreError(
      'bad-argument',
      'storeQuery',
      "Add provideStoreQuery() to the app's providers.",
    );
  }
  const { client, transfer, replies } = queries;
  const destination = config.into && new Destination(queries, config, paged);
  const saved = config.persist
    ? untracked(() => new SavedReplies(queries.shelves, replies, config.persist, destination?.root))
    : undefined;

  function readOptions(): Options | undefined {
    const given = read();
    if (!given) return undefined;
    const { select, queryFn, ...rest } = client.defaultQueryOptions(given as Options);
    const sending = (): void => {
      const query = client.getQueryCache().get(rest.queryHash);
      if (!query) return;
      replies.sending(query as Query);
      destination?.noteCalls(query as Query);
    };
    const options: Options = {
      ...rest,
      queryFn:
        typeof queryFn === 'function'
          ? toQueryFn(queryFn, sending, (reply) => destination?.check(reply))
          : queryFn,
      // The rows come from the reply itself, so the resource selects, and not the observer.
      selectValue: select,
      notifyOnChangeProps: 'all',
      _optimisticResults: 'optimistic',
    };
    return untracked(() => {
      const applied = config.transfer ? transfer.apply(options) : options;
      // Synchronous storage answers before the first request, which a fresh reply makes needless.
      saved?.restore(client.getQueryCache().build(client, applied) as Query);
      return applied;
    });
  }

  const observation: Observation = new Observation(
    queries,
    injector,
    readOptions,
    (options) => create(client, options),
    (query, result) => {
      destination?.write(query, result);
      saved?.save(query, () => !!destination?.noteCalls(query));
    },
    (query, result) => {
      // A slow reply of its own may replace a newer saved one, which is then taken again.
      if (saved) ɵattempt(observation.result);
      saved?.restore(query);
      destination?.follow(query, result);
    },
  );
  // The observer would offer the last user's data as a placeholder.
  if (destination) {
    ɵonEpochEnd(destination.root, observation.restart, ɵlifetimes.lifetimeOf(injector));
  }
  function reload(): boolean {
    const before = observation.query;
    const observer = observation.sync();
    if (!observer || observer.options.queryFn === skipToken) return false;
    // If `sync` has just started a request for a new key, no second one is needed.
    if (before && before === observation.query) queries?.followUps.add(before);
    void observer.refetch();
    return true;
  }
  const query = {
    ...toResource(observation.result, observation.options),
    rows: destination?.rows(observation) ?? computed(() => []),
    reload: () => untracked(reload),
  };
  return { query: query as StoreQuery<unknown, unknown>, observation };
}
