import { EntityStore, liveView, SignalStore } from 'ngx-signal-store';
import { Contender, Flat, FLOOR, List, PAGE, Row } from '../contender';

/** The benchmark's view of an `EntityStore`. */
export function listOf(store: EntityStore<Row>): List {
  return {
    ids: store.ids,
    select: (id) => store.item(id),
    update: (id, value) => store.update(id, { value }),
    upsert: (row) => store.upsert(row),
    add: (row) => store.add(row),
    remove: (id) => store.remove(id),
    move: (id, index) => store.move(id, index),
    setAll: (rows) => store.setAll(rows),
  };
}

/** This library's built package. */
export const ours: Contender = {
  keys: (initial) => () => {
    const store = new SignalStore<Flat>(initial);
    return {
      select: (key) => store.select(key),
      set: (key, value) => store.set(key, value),
      setState: (changes) => store.setState(changes),
    };
  },
  deep(initial) {
    const store = new SignalStore(initial);
    const slices = Object.fromEntries(
      Object.keys(initial.a.b.c).map((key) => [key, store.slice('a', 'b', 'c', key)]),
    );
    return { select: (key) => slices[key], set: (key, value) => slices[key].set(value) };
  },
  list: (rows) => listOf(new EntityStore(rows)),
  table(rows) {
    const store = new EntityStore(rows);
    const view = liveView(store, {
      where: ({ value }) => value >= FLOOR,
      sort: (a, b) => b.value - a.value,
      limit: PAGE,
    });
    return {
      update: (id, value) => store.update(id, { value }),
      top: view.rows,
      total: view.sum(({ value }) => value),
    };
  },
  persisted(initial) {
    const store = new SignalStore(initial, { name: 'bench', persist: 'local' });
    return { set: (n) => store.set('n', n) };
  },
};
