import { computed, Signal } from '@angular/core';
import { aggregate, Aggregate, Values } from './aggregate';
import { ExactSum } from './exact-sum';
import { Member, Matches } from './matches';

/** The total of the values of some rows. */
class Total<T> extends ExactSum implements Aggregate<T, number> {
  constructor(values: ReadonlyMap<Member<T>, number>) {
    super();
    for (const value of values.values()) this.add(value);
  }

  update(removed: Values<T, number>, added: Values<T, number>): void {
    for (const [, value] of removed) this.add(value, -1);
    for (const [, value] of added) this.add(value);
  }
}

/** A signal of the sum of what `fn` gives for each matching row. */
export function sumOf<T>(source: () => Matches<T>, fn: (row: T) => number): Signal<number> {
  const total = aggregate(source, fn, (values) => new Total(values));
  return computed(() => total().value);
}
