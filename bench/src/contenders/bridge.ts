import { computed, Signal, signal, WritableSignal } from '@angular/core';
import { Id, List, Row } from '../contender';

/** Gives a library that has change listeners a signal for each row, and one for the ids. */
export function rowSignals(
  get: (id: Id) => Row | undefined,
  keys: () => Id[],
): Pick<List, 'ids' | 'select'> & { rowChanged(id: Id, row?: Row): void; idsChanged(): void } {
  const rows = new Map<Id, WritableSignal<Row | undefined>>();
  const version = signal(0);
  return {
    ids: computed(() => (version(), keys())),
    select(id): Signal<Row | undefined> {
      const row = signal(get(id));
      rows.set(id, row);
      return row;
    },
    rowChanged: (id, row) => rows.get(id)?.set(row),
    idsChanged: () => version.update((n) => n + 1),
  };
}

/** A signal that reads again after `subscribe`'s listener was called. */
export function following<T>(
  read: () => T,
  subscribe: (listener: () => void) => unknown,
): Signal<T> {
  const version = signal(0);
  subscribe(() => version.update((n) => n + 1));
  return computed(() => (version(), read()));
}
