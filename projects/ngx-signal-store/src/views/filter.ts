import {
  addedBy,
  patch,
  removedBy,
  Revision,
  revisionOf,
  Splice,
  splicesBetween,
} from '../diff/splices';
import { Dependencies } from './dependencies';
import { Member, Matches } from './matches';

/** The least distance between two ranks. It is far above the rounding error of any rank. */
const MIN_STEP = 1e-6;

/** Keeps the rows of a list that pass a test, in order, as the list is replaced by later versions. */
export class Filter<T> {
  readonly #where: (row: T) => unknown;
  readonly #compare: (a: Member<T>, b: Member<T>) => number;
  readonly #sorts: boolean;
  readonly #dependencies = new Dependencies<Member<T>>((member) => this.#revisit(member));
  #matches: Matches<T>;
  /** A copy of the source, since a plain signal's array may be changed in place before it is replaced. */
  #rows: T[] = [];
  #members: Member<T>[] = [];
  #revision?: Revision;
  /** Set if some rows have no order, which misleads the search for every other row. */
  #isUnordered = false;

  constructor(where: (row: T) => unknown = () => true, sort?: (a: T, b: T) => number) {
    this.#where = where;
    this.#sorts = !!sort;
    this.#compare = sort
      ? (a, b) => this.#order(a.row, b.row, sort) || a.rank - b.rank
      : (a, b) => a.rank - b.rank;
    this.#matches = new Matches(this.#compare, []);
  }

  /** Catches up with a list. The caller then depends on every signal that the callbacks read. */
  update(list: readonly T[]): Matches<T> {
    const dependencies = this.#dependencies;
    const splices =
      dependencies.stale || this.#isUnordered
        ? undefined
        : splicesBetween(this.#rows, list, this.#revision);
    const keepsRows = splices && splices.reduce((sum, { added }) => sum + added, 0) < list.length;
    if (keepsRows) dependencies.extend(() => this.#apply(splices, list));
    if (!keepsRows || this.#isUnordered) dependencies.restart(() => this.#build(list));
    this.#revision = revisionOf(list);
    return this.#matches;
  }

  #order(a: T, b: T, sort: (a: T, b: T) => number): number {
    const order = sort(a, b);
    // `Infinity - Infinity` is a tie, and each of those rows gives `NaN` with itself too.
    if (Number.isNaN(order)) this.#isUnordered ||= sort(a, a) === 0 || sort(b, b) === 0;
    return order;
  }

  #build(list: readonly T[]): void {
    const where = this.#where;
    this.#isUnordered = false;
    this.#rows = [...list];
    this.#members = this.#rows.map((row, rank) => ({ row, rank, matches: !!where(row) }));
    const matching = this.#members.filter(({ matches }) => matches);
    this.#matches = new Matches(
      this.#compare,
      this.#sorts ? matching.sort(this.#compare) : matching,
    );
  }

  #apply(splices: readonly Splice[], list: readonly T[]): void {
    const matches = this.#matches;
    const where = this.#where;
    const { recent } = this.#dependencies;
    matches.trimLog();
    for (const members of removedBy(splices, this.#members)) {
      for (const member of members) {
        recent.delete(member);
        const next = member.matches && matches.remove(member);
        // It has a new neighbour, and comparing the two may read other signals.
        if (next && this.#sorts) recent.add(next);
        member.matches = false;
      }
    }
    this.#rows = patch(this.#rows, splices, (at) => list[at]);
    this.#members = patch(this.#members, splices, (at) => ({
      row: list[at],
      rank: NaN,
      matches: false,
    }));
    this.#rank(splices);
    for (const members of addedBy(splices, this.#members)) {
      for (const member of members) {
        recent.add(member);
        member.matches = !!where(member.row);
        if (member.matches) matches.insert(member);
      }
    }
  }

  /** Ranks the new members between their neighbours or, if there is no room, ranks all members anew. */
  #rank(splices: readonly Splice[]): void {
    const members = this.#members;
    for (const splice of splices) {
      const { at } = splice;
      // Splices may touch. The first of them ranks the members of all.
      let end = at;
      while (Number.isNaN(members[end]?.rank)) end++;
      const steps = end - at + 1;
      const low = members[at - 1]?.rank ?? (members[end]?.rank ?? 0) - steps;
      const step = ((members[end]?.rank ?? low + steps) - low) / steps;
      if (end > at && step < MIN_STEP) {
        return members.forEach((member, rank) => (member.rank = rank));
      }
      for (let next = at; next < end; next++) members[next].rank = low + step * (next - at + 1);
    }
  }

  /** Runs the callbacks for a member again, so that the signals that they read are tracked. */
  #revisit(member: Member<T>): void {
    const where = this.#where;
    where(member.row);
    if (!member.matches || !this.#sorts) return;
    this.#matches.list.remove(member);
    this.#matches.list.insert(member);
  }
}
