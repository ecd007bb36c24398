import { groupBy } from '../utils/objects';
import type { Aggregate, Values } from './aggregate';
import { Member, Matches } from './matches';

/** The matching rows of a view, split by key. Each group keeps the view's order. */
export class Groups<T, K> implements Aggregate<T, K> {
  readonly #groups = new Map<K, Matches<T>>();
  /** Stands for every group that has no row. */
  readonly #empty: Matches<T>;
  /** The keys in order, until the first row of a group changes. */
  #keys?: K[];

  constructor(keys: ReadonlyMap<Member<T>, K>, { list: { compare } }: Matches<T>) {
    this.#empty = new Matches(compare, []);
    for (const [key, members] of groupBy(keys.keys(), (member) => keys.get(member) as K)) {
      this.#groups.set(key, new Matches(compare, members));
    }
    this.#keys = [...this.#groups.keys()];
  }

  /** The keys in order of first appearance. */
  get keys(): K[] {
    const first = (key: K): Member<T> => this.get(key).list.first as Member<T>;
    const { compare } = this.#empty.list;
    return (this.#keys ??= [...this.#groups.keys()].sort((a, b) => compare(first(a), first(b))));
  }

  get(key: K): Matches<T> {
    return this.#groups.get(key) ?? this.#empty;
  }

  update(removed: Values<T, K>, added: Values<T, K>): void {
    for (const [, key] of [...removed, ...added]) this.get(key).trimLog();
    for (const [member, key] of removed) {
      const group = this.get(key);
      if (group.list.first === member) this.#keys = undefined;
      group.remove(member);
      if (!group.list.size) this.#groups.delete(key);
    }
    for (const [member, key] of added) {
      if (!this.#groups.has(key)) this.#groups.set(key, new Matches(this.#empty.list.compare, []));
      const group = this.get(key);
      group.insert(member);
      if (group.list.first === member) this.#keys = undefined;
    }
  }
}
