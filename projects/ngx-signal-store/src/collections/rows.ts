import type { Axis } from '../core/axis';
import { addedBy, notedSplices, removedBy, revisionOf } from '../diff/splices';
import { sorted } from '../diff/sorted';
import { listIn } from '../utils/arrays';
import { SignalStoreError } from '../utils/errors';
import { replaced } from './lists';
import { RowIndex, sameId } from '../diff/row-index';

/** The rules of an entity list, which are unique ids and an optional order, and its axis by id. */
export class Rows<T, Id> implements Axis<Id> {
  readonly index: RowIndex<T, Id>;
  /**
   * Set when the store is destroyed. The root store may live on, and must then keep no signals for
   * these rows.
   */
  transient = false;

  constructor(
    readonly name: string,
    idOf: (row: T) => Id,
    readonly sort?: (a: T, b: T) => number,
  ) {
    // What a parent writes, or storage restores, may have a hole.
    this.index = new RowIndex((row) =>
      row === null || row === undefined ? (undefined as Id) : idOf(row),
    );
  }

  get(list: unknown, id: Id): T | undefined {
    const rows = listIn<T>(list);
    const at = this.index.find(rows, id);
    return at < 0 ? undefined : rows[at];
  }

  set(list: unknown, id: Id, row: T | undefined): T[] {
    const rows = listIn<T>(list);
    const at = this.index.find(rows, id);
    if (row !== undefined && !sameId(this.index.idOf(row), id)) this.checkNew([row], rows);
    return this.settle(rows, replaced(rows, at, row));
  }

  changedKeys(previous: unknown, list: unknown): Id[] | undefined {
    const [from, to] = [listIn<T>(previous), listIn<T>(list)];
    const splices = notedSplices(revisionOf(from), to);
    return (
      splices &&
      [...removedBy(splices, from), ...addedBy(splices, to)]
        .flat()
        .map((row) => this.index.idOf(row as T))
    );
  }

  /** Throws unless each row of a whole list has an id of its own. The index then knows that list. */
  check(list: readonly T[]): void {
    const sound = this.index.isDistinct(list) && this.index.ids(list).every(isEntityId);
    if (!sound) this.checkNew(list);
  }

  /** Throws unless each row has an id that no other of them has, nor any row of `existing`. */
  checkNew(rows: readonly T[], existing: readonly T[] = []): void {
    const seen = new Set<Id>();
    for (const row of rows) {
      const id = this.index.idOf(row);
      if (!isEntityId(id)) {
        throw new SignalStoreError(
          'bad-argument',
          this.name,
          'A row has no id. Give it a string or number id, or set the id option.',
        );
      }
      if (seen.has(id) || (existing.length && this.index.find(existing, id) >= 0)) {
        throw new SignalStoreError(
          'duplicate-id',
          this.name,
          `The id ${JSON.stringify(id)} is already in use. Use another id, or call upsert.`,
        );
      }
      seen.add(id);
    }
  }

  /** The rows in the store's order, if it has one. */
  sorted(rows: T[], from?: T[]): T[] {
    return this.sort ? sorted(rows, this.sort, from) : rows;
  }

  /** Finishes the list that a write has made out of `from`: sorts it, and has the index follow. */
  settle(from: T[], rows: T[]): T[] {
    return this.index.follow(this.sorted(rows, from));
  }

  /** The positions of the rows with some ids, or of those that pass a test. */
  positions(list: readonly T[], which: readonly Id[] | ((row: T) => boolean)): number[] {
    const { index } = this;
    if (typeof which === 'function') {
      const found: number[] = [];
      list.forEach((row, at) => which(row) && found.push(at));
      return found;
    }
    const ids = new Set(which);
    // A parent may have given two rows one id. The index knows only the first.
    if (!index.isDistinct(list)) return this.positions(list, (row) => ids.has(index.idOf(row)));
    return Array.from(ids, (id) => index.find(list, id))
      .filter((at) => at >= 0)
      .sort((a, b) => a - b);
  }
}

function isEntityId(id: unknown): boolean {
  return typeof id === 'string' || typeof id === 'number';
}
