/** Ids compare as the keys of a `Map` do. */
export function sameId(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}

/** The ids of one list, and their positions. If an id occurs twice, the first counts. */
class Positions<T, Id> {
  /** Stands for the list, which is not held: it would keep removed rows alive. */
  version = 0;
  ids: Id[] = [];
  readonly byId = new Map<Id, number>();

  /** Catches up with another list. Only the positions whose id differs are indexed again. */
  sync(rows: readonly T[], idOf: (row: T) => Id): void {
    const { ids: old, byId } = this;
    const ids = (this.ids = rows.map((row) => idOf(row)));
    const differs = (at: number): boolean =>
      at >= ids.length || at >= old.length || !sameId(ids[at], old[at]);
    for (let at = 0; at < ids.length; at++) if (differs(at)) byId.set(ids[at], at);
    for (let at = 0; at < old.length; at++)
      if (differs(at) && byId.get(old[at]) === at) byId.delete(old[at]);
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

  /** Lists of one version have the same ids in the same order. */
  readonly #versions = new WeakMap<readonly T[], number>();
  #lastVersion = 0;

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

  /** Takes note that `next` has the ids of `rows`, which saves looking. */
  carry(rows: readonly T[], next: readonly T[]): void {
    const version = this.#versions.get(rows);
    if (version) this.#versions.set(next, version);
  }

  #of(rows: readonly T[]): Positions<T, Id> {
    const version = this.#versions.get(rows) ?? ++this.#lastVersion;
    if (this.#recent.version !== version) [this.#recent, this.#older] = [this.#older, this.#recent];
    if (this.#recent.version !== version) {
      this.#recent.sync(rows, this.idOf);
      this.#recent.version = version;
      this.#versions.set(rows, version);
    }
    return this.#recent;
  }
}
