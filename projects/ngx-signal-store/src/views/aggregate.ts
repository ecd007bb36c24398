import { computed, Signal } from '@angular/core';
import { Dependencies } from './dependencies';
import { Entry, Matches } from './matches';

/** Some rows, each with the value that a callback gave for it. */
export type Values<T, V> = readonly (readonly [Entry<T>, V])[];

/** A result over the values of all matching rows, such as their sum. */
export interface Aggregate<T, V> {
  update(removed: Values<T, V>, added: Values<T, V>): void;
}

/**
 * Keeps an aggregate up to date, and runs `fn` only for the rows that have changed.
 * `create` gets all rows in order. The signal notifies after each update.
 */
export function aggregate<T, V, A extends Aggregate<T, V>>(
  source: () => Matches<T>,
  fn: (row: T) => V,
  create: (values: ReadonlyMap<Entry<T>, V>, matches: Matches<T>) => A,
): Signal<A> {
  const dependencies = new Dependencies<Entry<T>>(({ row }) => fn(row));
  const values = new Map<Entry<T>, V>();
  let seen: { matches: Matches<T>; version: number } | undefined;
  let result: A;

  function build(matches: Matches<T>): void {
    values.clear();
    for (const entry of matches.list.slice()) values.set(entry, fn(entry.row));
    result = create(values, matches);
  }

  function apply(changes: readonly Entry<T>[]): void {
    const removed: [Entry<T>, V][] = [];
    const added: [Entry<T>, V][] = [];
    for (const entry of changes) {
      if (entry.matches) {
        const value = fn(entry.row);
        values.set(entry, value);
        added.push([entry, value]);
        dependencies.recent.add(entry);
      } else if (values.has(entry)) {
        removed.push([entry, values.get(entry) as V]);
        values.delete(entry);
        dependencies.recent.delete(entry);
      }
    }
    result.update(removed, added);
  }

  return computed(
    () => {
      const matches = source();
      const changes =
        seen?.matches === matches && !dependencies.stale && matches.changesSince(seen.version);
      if (changes) dependencies.extend(() => apply(changes));
      else dependencies.restart(() => build(matches));
      seen = { matches, version: matches.version };
      return result;
    },
    { equal: () => false },
  );
}
