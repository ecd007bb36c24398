import type { Resource, Signal } from '@angular/core';
import type {
  DefaultedQueryObserverOptions,
  DefaultError,
  InfiniteData,
  InfiniteQueryObserverOptions,
  QueryFunctionContext,
  QueryKey,
  QueryObserverOptions,
  SkipToken,
} from '@tanstack/query-core';
import type { EntityId, EntityStore, InjectorOptions, StateStorage } from 'ngx-signal-store';
import type { Observable } from 'rxjs';

/** The options of a query, with the client's defaults. */
export type Options = DefaultedQueryObserverOptions & { selectValue?: (data: unknown) => unknown };

/** TanStack's options that have another type here, or no meaning. */
type Replaced = 'queryFn' | 'notifyOnChangeProps' | 'suspense' | 'throwOnError';

/** Makes a request. An observable's last value is the reply. */
type QueryFn<Reply, Context> = (context: Context) => Observable<Reply> | PromiseLike<Reply> | Reply;

/** TanStack's options for a query. `queryFn` may also return an observable. */
export type StoreQueryOptions<Reply, Value = Reply, Key extends QueryKey = QueryKey> = Omit<
  QueryObserverOptions<Reply, DefaultError, Value, Reply, Key>,
  Replaced
> & { queryFn?: QueryFn<Reply, QueryFunctionContext<Key>> | SkipToken };

/** TanStack's options for an infinite query. `queryFn` may also return an observable. */
export type StoreInfiniteQueryOptions<
  Page,
  Value = InfiniteData<Page>,
  Key extends QueryKey = QueryKey,
  Param = unknown,
> = Omit<InfiniteQueryObserverOptions<Page, DefaultError, Value, Key, Param>, Replaced> & {
  queryFn?: QueryFn<Page, QueryFunctionContext<Key, Param>> | SkipToken;
};

/** Where the replies of a query go. */
export interface StoreQueryConfig<
  Reply,
  Row,
  Id extends EntityId = EntityId,
> extends InjectorOptions {
  /** The store that the rows of each reply are upserted into. */
  into?: EntityStore<Row, Id>;
  /** Takes the rows out of a reply, or out of one page. Default: the reply is the list, or one row. */
  rows?: (
    reply: Reply,
  ) => readonly Partial<NoInfer<Row>>[] | Partial<NoInfer<Row>> | null | undefined;
  /** A reply's rows are complete, so a field that one lacks is removed. */
  replace?: boolean;
  /** The reply lists every row that matches, so a matching row that it lacks is removed from the store. */
  prune?: (row: NoInfer<Row>) => boolean;
  /** `rows` also lists, first, the matching rows that the app has added since the reply was requested. */
  include?: (row: NoInfer<Row>) => boolean;
  /** Saves the last reply for each key, and shows it after a reload. By default it goes where `into` is saved, for seven days. */
  persist?: boolean | { storage?: 'local' | 'session' | StateStorage; maxAge?: number };
  /** Sends the reply from the server to the browser inside the HTML. */
  transfer?: boolean;
}

/** A cached request, as an Angular resource. */
export interface StoreQuery<Value, Row = never> extends Resource<Value> {
  hasValue(
    this: Value extends undefined ? this : never,
  ): this is StoreQuery<Exclude<Value, undefined>, Row>;
  hasValue(): boolean;
  /** The store's current rows, in the order of the reply. It is empty without `into`. */
  readonly rows: Signal<Row[]>;
  /** Whether a request is waiting for the network. */
  readonly isPaused: Signal<boolean>;
  /** When the value arrived, in milliseconds since 1970. */
  readonly updatedAt: Signal<number | undefined>;
  /** Fetches again. Returns `false` if the query has no options, or has `skipToken`. */
  reload(): boolean;
}

/** A cached list of pages, as an Angular resource. */
export interface StoreInfiniteQuery<Value, Row = never> extends StoreQuery<Value, Row> {
  hasValue(
    this: Value extends undefined ? this : never,
  ): this is StoreInfiniteQuery<Exclude<Value, undefined>, Row>;
  hasValue(): boolean;
  /** Whether `getNextPageParam` names another page. */
  readonly hasMore: Signal<boolean>;
  /** Fetches the next page, unless there is none or it was asked for already. Returns whether it does. During a refetch, it waits for that. */
  loadMore(): boolean;
}
