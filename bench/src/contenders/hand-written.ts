import { signal, WritableSignal } from '@angular/core';
import { Contender, Flat, Id, Keys, Row } from '../contender';
import { moved } from './selectors';

function keys(initial: Flat): Keys {
  const signals: Record<string, WritableSignal<number>> = {};
  for (const key in initial) signals[key] = signal(initial[key]);
  return {
    select: (key) => signals[key],
    set: (key, value) => signals[key].set(value),
    setState(changes) {
      for (const key in changes) signals[key].set(changes[key]);
    },
  };
}

/** A signal for each key and row, and no state as a whole: the limit, not a peer. */
export const handWritten: Contender = {
  keys: (initial) => () => keys(initial),
  deep: (initial) => keys(initial.a.b.c),
  list(rows) {
    const byId = new Map(rows.map((row) => [row.id, signal<Row | undefined>(row)]));
    const ids = signal<readonly Id[]>([...byId.keys()]);
    return {
      ids,
      select: (id) => byId.get(id) ?? signal(undefined),
      update: (id, value) => byId.get(id)?.set({ id, value }),
      upsert(row) {
        const known = byId.get(row.id);
        if (known) known.set(row);
        else this.add(row);
      },
      add(row) {
        byId.set(row.id, signal(row));
        ids.update((all) => [...all, row.id]);
      },
      remove(id) {
        byId.get(id)?.set(undefined);
        byId.delete(id);
        ids.update((all) => all.filter((other) => other !== id));
      },
      move: (id, index) => ids.update((all) => moved(all, id, index)),
      setAll(next) {
        for (const row of next) byId.get(row.id)?.set(row);
      },
    };
  },
};
