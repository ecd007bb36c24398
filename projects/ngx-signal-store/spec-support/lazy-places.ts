import { EntityStore, RecordStore, SignalStore } from 'ngx-signal-store';

/** A state whose keys are created as the app goes. */
export interface Lazy {
  todos?: { id: number }[] | null;
  byProject: Record<string, { id: number }[]>;
  cards: { id: number; comments?: { id: number }[] }[];
  prefs?: Record<string, boolean>;
  deep?: { inner?: Record<string, boolean> };
  tags?: Set<number>;
  index?: Map<number, boolean>;
  user: { name: string; token?: string } | null;
}

export const LAZY: Lazy = { todos: null, byProject: {}, cards: [{ id: 1 }], user: null };

type Store = SignalStore<Lazy>;
const ids = (rows?: { id: number }[] | null) => rows?.map(({ id }) => id);
const keys = (record?: object) => record && Object.keys(record).map(Number);

/** Each kind of place that starts missing: how to put an item there, and which items it holds. */
export const LAZY_PLACES: Record<
  string,
  [add: (store: Store, id: number) => unknown, read: (state: Lazy) => number[] | undefined]
> = {
  'a list that starts null': [
    (store, id) => new EntityStore(store.slice('todos')).add({ id }),
    ({ todos }) => ids(todos),
  ],
  'a list in a dictionary': [
    (store, id) => new EntityStore(store.slice('byProject', 'p')).add({ id }),
    ({ byProject }) => ids(byProject['p']),
  ],
  'a list in a row': [
    (store, id) =>
      new EntityStore(new EntityStore(store.slice('cards')).item(1).slice('comments')).add({ id }),
    ({ cards }) => ids(cards[0].comments),
  ],
  'a missing parent': [
    (store, id) => store.slice('prefs', `${id}`).set(true),
    ({ prefs }) => keys(prefs),
  ],
  'two missing parents': [
    (store, id) => store.slice('deep', 'inner', `${id}`).set(true),
    ({ deep }) => keys(deep?.inner),
  ],
  'a record store': [
    (store, id) => new RecordStore(store.slice('prefs')).setItem(`${id}`, true),
    ({ prefs }) => keys(prefs),
  ],
  'a Set': [
    (store, id) => store.slice('tags').update((tags) => new Set(tags).add(id)),
    ({ tags }) => tags && [...tags],
  ],
  'a Map': [
    (store, id) => store.slice('index').update((index) => new Map(index).set(id, true)),
    ({ index }) => index && [...index.keys()],
  ],
};
