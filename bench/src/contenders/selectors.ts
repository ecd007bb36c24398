import { computed } from '@angular/core';
import { Contender, Deep, FLOOR, Id, PAGE, Row } from '../contender';

/** What the peers have in common: selectors on a state, and a write that merges into it. */
export type Simple = <S extends object>(
  initial: S,
) => {
  select<R>(selector: (state: S) => R): () => R;
  update(updater: (state: S) => Partial<S>): void;
};

/** Moves an id to an index. */
export function moved(ids: readonly Id[], id: Id, index: number): Id[] {
  const rest = ids.filter((other) => other !== id);
  rest.splice(index, 0, id);
  return rest;
}

/** The nested and list stores, written with selectors and immutable updates, lists by id. */
export function withSelectors(
  create: Simple,
): Pick<Contender, 'deep' | 'list' | 'array' | 'table'> {
  const normalize = (rows: Row[]): { ids: Id[]; byId: Record<Id, Row> } => ({
    ids: rows.map(({ id }) => id),
    byId: Object.fromEntries(rows.map((row) => [row.id, row])),
  });
  return {
    deep(initial) {
      const store = create<Deep>(initial);
      return {
        select: (key) => store.select(({ a }) => a.b.c[key]),
        set: (key, value) =>
          store.update(({ a }) => ({ a: { ...a, b: { ...a.b, c: { ...a.b.c, [key]: value } } } })),
      };
    },
    list(rows) {
      const store = create(normalize(rows));
      return {
        ids: store.select(({ ids }) => ids),
        select: (id) => store.select(({ byId }) => byId[id]),
        update: (id, value) =>
          store.update(({ byId }) => ({ byId: { ...byId, [id]: { ...byId[id], value } } })),
        upsert: (row) =>
          store.update(({ ids, byId }) => ({
            ids: row.id in byId ? ids : [...ids, row.id],
            byId: { ...byId, [row.id]: { ...byId[row.id], ...row } },
          })),
        add: (row) =>
          store.update(({ ids, byId }) => ({
            ids: [...ids, row.id],
            byId: { ...byId, [row.id]: row },
          })),
        remove: (id) =>
          store.update(({ ids, byId }) => {
            const rest = { ...byId };
            delete rest[id];
            return { ids: ids.filter((other) => other !== id), byId: rest };
          }),
        move: (id, index) => store.update(({ ids }) => ({ ids: moved(ids, id, index) })),
        setAll: (next) => store.update(() => normalize(next)),
      };
    },
    table(initial) {
      const store = create({ rows: initial });
      const view = store.select(({ rows }) =>
        rows.filter(({ value }) => value >= FLOOR).sort((a, b) => b.value - a.value),
      );
      return {
        // The ids are the positions, which spares the peers a search.
        update: (id, value) =>
          store.update(({ rows }) => ({
            rows: Object.assign(rows.slice(), { [id]: { id, value } }),
          })),
        top: computed(() => view().slice(0, PAGE)),
        total: computed(() => view().reduce((sum, { value }) => sum + value, 0)),
      };
    },
    array(initial) {
      const store = create({ rows: initial });
      return {
        rows: store.select(({ rows }) => rows),
        update: (id, value) =>
          store.update(({ rows }) => ({
            rows: rows.map((row) => (row.id === id ? { ...row, value } : row)),
          })),
      };
    },
  };
}
