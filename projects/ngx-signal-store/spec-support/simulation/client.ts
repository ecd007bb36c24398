import { HttpClient } from '@angular/common/http';
import {
  ApplicationRef,
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  Injector,
  makeStateKey,
  runInInjectionContext,
  TransferState,
} from '@angular/core';
import { dehydrate, DehydratedState, hydrate, QueryClient } from '@tanstack/query-core';
import { persistenceOf, PersistOptions, SignalStore, task, TaskResult } from 'ngx-signal-store';
import { RestStore } from 'ngx-signal-store/http';
import { storeInfiniteQuery, storeQuery } from 'ngx-signal-store/query';
import { Item } from './server';

/** What a user does in a tab. */
export const KINDS = [
  ...['edit', 'edit', 'patch', 'patch', 'remove', 'delete', 'create'],
  ...[
    'refetch',
    'refetch',
    'invalidate',
    'find',
    'get',
    'load more',
    'dehydrate',
    'hydrate',
    'recreate',
    'read transferred',
  ],
] as const;

/** A write that the server has confirmed. Without a field, it is a removal. */
export interface Confirmed {
  id: number;
  field?: `f${number}`;
  value?: number;
}

const TRANSFERRED = makeStateKey<unknown>('signal-store-query:["page"]');

type State = { items: Item[] };

function createStore(persist: PersistOptions<State> | undefined, optimistic: boolean) {
  const http = inject(HttpClient);
  const root = new SignalStore<State>({ items: [] }, { name: 'items', persist });
  const onError = () => undefined;
  let drafts = 0;
  const into = new RestStore<Item>(root.slice('items'), {
    url: '/items',
    optimistic,
    onError,
    draftId: () => -(Date.now() + ++drafts),
  });
  const list = storeQuery(
    () => ({ queryKey: ['list'], queryFn: () => http.get<Item[]>('/items') }),
    { into, prune: ({ id }) => id > 0, replace: true },
  );
  const one = storeQuery(() => ({ queryKey: ['one'], queryFn: () => http.get<Item>('/items/2') }), {
    into,
  });
  const pages = storeInfiniteQuery(
    () => ({
      queryKey: ['pages'],
      queryFn: ({ pageParam }) => http.get<Item[]>('/items', { params: { after: pageParam } }),
      initialPageParam: 0,
      getNextPageParam: (page) => page[1]?.id,
    }),
    { into },
  );
  const write = task(
    ({ id, body }: { id: number; body?: Partial<Item> }) =>
      body ? http.patch(`/items/${id}`, body) : http.delete(`/items/${id}`),
    {
      optimistic: ({ id, body }) => (body ? into.update(id, body as Item) : into.remove(id)),
      onError,
    },
  );
  return { root, into, queries: [list, one, pages], pages, write };
}

/** A tab whose store takes in the replies of queries and of a `RestStore`. */
export class Client {
  store!: ReturnType<typeof createStore>;
  /** The confirmed writes that it must know of. */
  readonly known = new Set<Confirmed>();
  /** The rows with an open call. */
  readonly #busy = new Set<number>();
  #scope!: EnvironmentInjector;
  #cache?: DehydratedState;

  constructor(
    readonly at: number,
    readonly app: Injector,
    readonly persist: PersistOptions<State> | undefined,
    readonly optimistic: boolean,
  ) {
    app.get(TransferState).set(
      TRANSFERRED,
      [1, 2, 3, 4].map((id) => ({ id })),
    );
    this.#create();
  }

  get rows() {
    return this.store.into.snapshot();
  }

  tick() {
    this.app.get(ApplicationRef).tick();
  }

  flush() {
    if (this.persist) void persistenceOf(this.store.root).flush();
  }

  destroy() {
    this.#scope.destroy();
  }

  /** `unique` serves as a new value. */
  act(kind: (typeof KINDS)[number], choice: number, unique: number) {
    const { into, queries, pages, write } = this.store;
    const client = this.app.get(QueryClient);
    const field = `f${this.at}` as const;
    const body = { [field]: unique };
    const id = this.rows[choice % this.rows.length]?.id;
    const change = (call: () => Promise<TaskResult<unknown>>, what: Partial<Confirmed>) => {
      // Two calls for one row could reach the server in either order.
      if (!(id > 0) || this.#busy.has(id)) return;
      this.#busy.add(id);
      void call().then(({ status }) => {
        this.#busy.delete(id);
        if (status === 'success') this.known.add({ id, ...what });
      });
    };
    const isLoading = () => this.persist && persistenceOf(into).status() === 'loading';
    const actions = {
      edit: () => change(() => write({ id, body }), { field, value: unique }),
      patch: () => change(() => into.patch({ id, body }), { field, value: unique }),
      remove: () => change(() => write({ id }), {}),
      delete: () => change(() => into.delete(id), {}),
      create: () => {
        this.#busy.add(-unique);
        void into.create({ body }).then(() => this.#busy.delete(-unique));
      },
      refetch: () => queries[choice % queries.length].reload(),
      invalidate: () => void client.invalidateQueries(),
      find: () => void into.find(),
      get: () => void into.get(1 + (choice % 4)),
      'load more': () => pages.loadMore(),
      dehydrate: () => (this.#cache = structuredClone(dehydrate(client))),
      hydrate: () => this.#cache && (client.removeQueries(), hydrate(client, this.#cache)),
      // Before the load, a transferred reply shows as it was rendered.
      'read transferred': () =>
        queries.length > 3 || isLoading() || queries.push(this.#readTransferred()),
      // A call that is cut short may have reached the server or not.
      recreate: () => this.#busy.size || (this.destroy(), this.#create()),
    };
    actions[kind]();
  }

  /** Throws if it shows a confirmed write undone. */
  check() {
    const shown = [this.rows, ...this.store.queries.map((query) => query.rows())].flat();
    for (const { id, field, value = 0 } of this.known) {
      const undone = shown.find((row) => row.id === id && (!field || (row[field] ?? 0) < value));
      if (undone) {
        throw new Error(
          `Tab ${this.at} shows ${JSON.stringify(undone)} after ${field ? `${field} = ${value}` : 'its removal'}`,
        );
      }
    }
  }

  #readTransferred() {
    const http = this.app.get(HttpClient);
    return storeQuery(() => ({ queryKey: ['page'], queryFn: () => http.get<Item[]>('/items') }), {
      into: this.store.into,
      injector: this.#scope,
      transfer: true,
    });
  }

  #create() {
    // The edits of an unsaved store outlast it only for the replies that are in the cache then.
    if (!this.persist && this.store) {
      this.#cache = undefined;
      this.app.get(TransferState).remove(TRANSFERRED);
    }
    this.#scope = createEnvironmentInjector([], this.app.get(EnvironmentInjector));
    this.store = runInInjectionContext(this.#scope, () =>
      createStore(this.persist, this.optimistic),
    );
  }
}
