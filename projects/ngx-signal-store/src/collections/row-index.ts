/** Ids compare as the keys of a `Map` do. */
export function sameId(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}

/** The ids of one list, and their positions. If an id occurs twice, the first counts. */
class Positions<T, Id> {
  rows: readonly T[] = [];
  ids: Id[] = [];
  readonly byId = new Map<Id, number>();

  /** Catches up with another list. Only what comes after the first changed id is indexed again. */
  sync(rows: readonly T[], idOf: (row: T) => Id): void {
    const { ids, byId, rows: old } = this;
    const common = Math.min(rows.length, ids.length);
    let start = 0;
    while (start < common && (rows[start] === old[start] || sameId(idOf(rows[start]), ids[start])))
      start++;
    if (start < rows.length || start < ids.length) {
      const next = ids.slice(0, start).concat(rows.slice(start).map((row) => idOf(row)));
      if (!start) byId.clear();
      else
        for (let at = start; at < ids.length; at++)
          if ((byId.get(ids[at]) ?? 0) >= start) byId.delete(ids[at]);
      for (let at = start; at < next.length; at++) if (!byId.has(next[at])) byId.set(next[at], at);
      this.ids = next;
    }
    this.rows = rows;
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

  /** The ids in order. The array stays the same for as long as they do. */
  ids(rows: readonly T[]): Id[] {
    if (this.#recent.rows !== rows) this.#recent.sync(rows, this.idOf);
    return this.#recent.ids;
  }

  /** Takes note that `next` has the ids of `rows`, which saves looking. */
  carry(rows: readonly T[], next: readonly T[]): void {
    if (this.#recent.rows === rows) this.#recent.rows = next;
  }

  #of(rows: readonly T[]): Positions<T, Id> {
    if (this.#recent.rows !== rows) {
      [this.#recent, this.#older] = [this.#older, this.#recent];
      if (this.#recent.rows !== rows) this.#recent.sync(rows, this.idOf);
    }
    return this.#recent;
  }
}
