import { computed, Signal } from '@angular/core';
import { Dependencies } from './dependencies';
import { Member, Matches } from './matches';

/** Some rows, each with the value that a callback gave for it. */
export type Values<T, V> = readonly (readonly [Member<T>, V])[];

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
  create: (values: ReadonlyMap<Member<T>, V>, matches: Matches<T>) => A,
): Signal<A> {
  const dependencies = new Dependencies<Member<T>>(({ row }) => fn(row));
  const values = new Map<Member<T>, V>();
  let seen: { matches: Matches<T>; version: number } | undefined;
  let result: A;

  function build(matches: Matches<T>): void {
    values.clear();
    for (const member of matches.list.slice()) values.set(member, fn(member.row));
    result = create(values, matches);
  }

  function apply(changes: readonly Member<T>[]): void {
    const removed: [Member<T>, V][] = [];
    const added: [Member<T>, V][] = [];
    for (const member of changes) {
      if (member.matches) {
        const value = fn(member.row);
        values.set(member, value);
        added.push([member, value]);
        dependencies.recent.add(member);
      } else if (values.has(member)) {
        removed.push([member, values.get(member) as V]);
        values.delete(member);
        dependencies.recent.delete(member);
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
