import { notedSplices, patch, removedBy, Revision, revisionOf, Splice } from './splices';
import { sameItems } from '../utils/arrays';

/** Ids compare as the keys of a `Map` do. */
export function sameId(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}

/** How far rows may have shifted before all are indexed again. Until then, a lookup searches that far. */
const MAX_DRIFT = 64;

/** The ids of one list, and their positions. If an id occurs twice, the first counts. */
class Positions<T, Id> {
  revision?: Revision;
  #ids: Id[] = [];
  /** The copy of the ids that was handed out. */
  #copy?: Id[];
  /** Where each row was last seen. */
  readonly #byId = new Map<Id, number>();
  /** The most that any row has shifted since then. */
  #drift = 0;

  constructor(readonly idOf: (row: T) => Id) {}

  get ids(): Id[] {
    return (this.#copy ??= this.#ids.slice());
  }

  get distinct(): boolean {
    return this.#byId.size === this.#ids.length;
  }

  /** Where a row was last seen. */
  guess(id: Id): number | undefined {
    return this.#byId.get(id);
  }

  find(id: Id): number {
    if (!this.#byId.has(id)) return -1;
    // `indexOf` finds no `NaN`.
    if (this.#drift > MAX_DRIFT || (this.#drift && Number.isNaN(id))) this.#reindex();
    const seen = this.#byId.get(id) as number;
    if (!this.#drift) return seen;
    const at = this.#ids.indexOf(id, Math.max(0, seen - this.#drift));
    this.#byId.set(id, at);
    return at;
  }

  /** Catches up with any list. Only the positions whose id differs are indexed again. */
  sync(rows: readonly T[]): void {
    if (this.#drift) this.#reindex();
    const old = this.#ids;
    const byId = this.#byId;
    const ids = rows.map((row) => this.idOf(row));
    this.revision = revisionOf(rows);
    if (sameItems(old, ids)) return;
    this.#ids = ids;
    this.#copy = undefined;
    const differs = (at: number): boolean =>
      at >= ids.length || at >= old.length || !sameId(ids[at], old[at]);
    for (let at = 0; at < ids.length; at++) if (differs(at)) byId.set(ids[at], at);
    for (let at = 0; at < old.length; at++) {
      if (differs(at) && byId.get(old[at]) === at) byId.delete(old[at]);
    }
    // Every entry is right by now, so only a repeated id can leave the map short.
    if (!this.distinct) this.#reindex();
  }

  /** Catches up with a list that a write has made of this one, without looking at its other rows. Returns whether it could. */
  follow(rows: readonly T[]): boolean {
    const revision = revisionOf(rows);
    const splices = notedSplices(this.revision, rows);
    if (!splices) return revision === this.revision;
    const idAt = (at: number): Id => this.idOf(rows[at]);
    const keepsIds = ({ at, removed, added }: Splice): boolean =>
      removed === 1 && added === 1 && sameId(idAt(at), this.#ids[at]);
    if (!splices.every(keepsIds)) {
      // A row with a repeated id would have to take the place of the one that goes.
      if (!this.distinct) return false;
      for (const ids of removedBy(splices, this.#ids)) for (const id of ids) this.#byId.delete(id);
      for (const { at, removed, added } of splices) {
        for (let next = at; next < at + added; next++) this.#byId.set(idAt(next), next);
        if (at + added < rows.length) this.#drift += Math.abs(added - removed);
      }
      this.#ids = patch(this.#ids, splices, idAt);
      this.#copy = undefined;
    }
    this.revision = revision;
    return true;
  }

  #reindex(): void {
    for (let at = this.#ids.length - 1; at >= 0; at--) this.#byId.set(this.#ids[at], at);
    this.#drift = 0;
  }
}

/**
 * Finds rows by id in whatever list it is given. It checks each answer against that list, so no
 * write has to tell it anything: not the parent's, not an undo, not a replay.
 */
export class RowIndex<T, Id> {
  // Two, because listeners look at the list before and after a change by turns.
  #recent: Positions<T, Id>;
  #older: Positions<T, Id>;

  constructor(readonly idOf: (row: T) => Id) {
    this.#recent = new Positions(idOf);
    this.#older = new Positions(idOf);
  }

  /** The position of a row, or -1. */
  find(rows: readonly T[], id: Id): number {
    const guess = this.#recent.guess(id);
    if (guess !== undefined && this.#isAt(rows, guess, id)) return guess;
    const positions = this.#of(rows);
    const at = positions.find(id);
    if (at < 0 || this.#isAt(rows, at, id)) return at;
    // Where no guard is on, the list may have been changed in place.
    positions.sync(rows);
    return positions.find(id);
  }

  /** The ids in order. Changing the array does the index no harm. */
  ids(rows: readonly T[]): Id[] {
    return this.#of(rows).ids;
  }

  /** Whether no id occurs twice. */
  isDistinct(rows: readonly T[]): boolean {
    return this.#of(rows).distinct;
  }

  /** Takes note of a list that a write has just made, which saves looking. Returns it. */
  follow(rows: T[]): T[] {
    if (!this.#recent.follow(rows)) this.#older.follow(rows);
    return rows;
  }

  #isAt(rows: readonly T[], at: number, id: Id): boolean {
    return at < rows.length && sameId(this.idOf(rows[at]), id);
  }

  #of(rows: readonly T[]): Positions<T, Id> {
    const revision = revisionOf(rows);
    if (this.#older.revision === revision || !this.#recent.follow(rows)) {
      [this.#recent, this.#older] = [this.#older, this.#recent];
      if (!this.#recent.follow(rows)) this.#recent.sync(rows);
    }
    return this.#recent;
  }
}
