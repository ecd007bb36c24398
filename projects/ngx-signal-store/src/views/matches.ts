import { computed, Signal } from '@angular/core';
import { SortedList } from './sorted-list';

/** One row of a view's source. An edit of the row makes a new member. */
export interface Member<T> {
  readonly row: T;
  /** Grows with the position in the source, which decides between rows that sort equal. */
  rank: number;
  /** Whether the row is in the source and passes the filter. */
  matches: boolean;
}

/** How many changes are always kept for a reader that has fallen behind. */
const MIN_LOG = 1024;

/** The rows of a view or of a group in order, and which of them have come or gone lately. */
export class Matches<T> {
  readonly list: SortedList<Member<T>>;
  /** How many times a member has come or gone. */
  version = 0;
  #log: Member<T>[] = [];

  constructor(compare: (a: Member<T>, b: Member<T>) => number, sorted: readonly Member<T>[]) {
    this.list = new SortedList(compare, sorted);
  }

  insert(member: Member<T>): void {
    this.list.insert(member);
    this.#record(member);
  }

  /** Returns the member that came after the removed one. */
  remove(member: Member<T>): Member<T> | undefined {
    this.#record(member);
    return this.list.remove(member);
  }

  /** The members that have come or gone since a version, unless that is too long ago. */
  changesSince(version: number): Member<T>[] | undefined {
    const start = this.#log.length - (this.version - version);
    return start < 0 ? undefined : this.#log.slice(start);
  }

  /** Forgets old changes. Call it before a round of changes, so that a reader that keeps up misses none. */
  trimLog(): void {
    if (this.#log.length > 2 * MIN_LOG) this.#log = this.#log.slice(-MIN_LOG);
  }

  #record(member: Member<T>): void {
    this.#log.push(member);
    this.version++;
  }
}

/** A tracked function that gives some matches, and notifies only when they have changed. */
export function trackMatches<T>(read: () => Matches<T>): () => Matches<T> {
  const latest: Signal<{ matches: Matches<T>; version: number }> = computed(
    () => {
      const matches = read();
      return { matches, version: matches.version };
    },
    { equal: (a, b) => a.matches === b.matches && a.version === b.version },
  );
  return () => latest().matches;
}
