import { isId } from '../diff/parts';

/** Ids compare as the keys of a `Map` do. */
export function sameId(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}

/** The ids of one list, and their positions. If an id occurs twice, the first counts. */
class Positions<T, Id> {
  /** The list, held weakly so that removed rows can go. A `WeakRef` would hold it to the task's end. */
  list = new WeakSet<readonly T[]>();
  ids: Id[] = [];
  readonly byId = new Map<Id, number>();
  /** Whether each row has an id of its own, once that was asked. */
  keyed?: boolean;

  /** Catches up with another list. Only the positions whose id differs are indexed again. */
  sync(rows: readonly T[], idOf: (row: T) => Id): void {
    const { ids: old, byId } = this;
    this.list = new WeakSet([rows]);
    this.keyed = undefined;
    const ids = (this.ids = rows.map((row) => idOf(row)));
    const differs = (at: number): boolean =>
      at >= ids.length || at >= old.length || !sameId(ids[at], old[at]);
    for (let at = 0; at < ids.length; at++) if (differs(at)) byId.set(ids[at], at);
    for (let at = 0; at < old.length; at++) {
      if (differs(at) && byId.get(old[at]) === at) byId.delete(old[at]);
    }
    // Every entry is right by now, so only a repeated id can leave the map short.
    if (byId.size < ids.length) for (let at = ids.length - 1; at >= 0; at--) byId.set(ids[at], at);
  }
}

/**
 * Finds rows by id in whatever list it is given. It checks each answer against that list, so no
 * write has to tell it anything: not the parent's, not an undo, not a replay.
 */
export class RowIndex<T, Id> {
  // Two, because listeners look at the list before and after a change by turns.
  #recent = new Positions<T, Id>();
  #older = new Positions<T, Id>();

  constructor(readonly idOf: (row: T) => Id) {}

  /** The position of a row, or -1. */
  find(rows: readonly T[], id: Id): number {
    const at = this.#recent.byId.get(id);
    if (at !== undefined && at < rows.length && sameId(this.idOf(rows[at]), id)) return at;
    return this.#of(rows).byId.get(id) ?? -1;
  }

  /** The ids in order. */
  ids(rows: readonly T[]): Id[] {
    return this.#of(rows).ids;
  }

  /** Whether each row has an id that no other has. */
  isKeyed(rows: readonly T[]): boolean {
    const positions = this.#of(rows);
    const { byId, ids } = positions;
    return (positions.keyed ??= byId.size === ids.length && ids.every(isId));
  }

  /** Takes note that `next` has the ids of `rows`, which saves looking. */
  carry(rows: readonly T[], next: readonly T[]): void {
    if (this.#recent.list.has(rows)) this.#recent.list = new WeakSet([next]);
  }

  #of(rows: readonly T[]): Positions<T, Id> {
    if (!this.#recent.list.has(rows)) [this.#recent, this.#older] = [this.#older, this.#recent];
    if (!this.#recent.list.has(rows)) this.#recent.sync(rows, this.idOf);
    return this.#recent;
  }
}
