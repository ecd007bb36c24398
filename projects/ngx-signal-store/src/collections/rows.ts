import type { Axis } from '../core/axis';
import { addedBy, notedSplices, removedBy, revisionOf } from '../diff/splices';
import { listIn } from '../utils/arrays';
import { SignalStoreError } from '../utils/errors';
import { replaced } from './lists';
import { RowIndex, sameId } from './row-index';

/** The rules of an entity list, which are unique ids and an optional order, and its axis by id. */
export class Rows<T, Id> implements Axis<Id> {
  readonly index: RowIndex<T, Id>;
  /** Set when the store ends, which for a mounted one may be long before the tree of its rows' signals. */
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
    if (row === undefined) return this.index.follow(replaced(rows, at, row));
    if (!sameId(this.index.idOf(row), id)) this.checkNew([row], rows);
    const { sort } = this;
    const inOrder =
      !sort ||
      ((!at || sort(rows[at - 1], row) <= 0) &&
        (at + 1 === rows.length || sort(row, rows[at + 1]) <= 0));
    const next = replaced(rows, at, row);
    return inOrder ? this.index.follow(next) : this.sorted(next);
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
  sorted(rows: T[]): T[] {
    return this.sort ? [...rows].sort(this.sort) : rows;
  }
}

function isEntityId(id: unknown): boolean {
  return typeof id === 'string' || typeof id === 'number';
}
