import type { Axis } from '../core/axis';
import { SignalStoreError } from '../utils/errors';
import { commonEnds, listIn, replaced } from './lists';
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
    const next = replaced(rows, at, row);
    if (row === undefined) return next;
    const renamed = !sameId(this.index.idOf(row), id);
    if (renamed) this.checkNew([row], rows);
    const { sort } = this;
    const inOrder =
      !sort ||
      ((!at || sort(next[at - 1], row) <= 0) &&
        (at + 1 === next.length || sort(row, next[at + 1]) <= 0));
    if (inOrder && !renamed) this.index.carry(rows, next);
    return inOrder ? next : next.sort(sort);
  }

  narrow(previous: unknown, list: unknown, ids: readonly Id[]): [T[], T[]] | undefined {
    if (!Array.isArray(previous) || !Array.isArray(list)) return undefined;
    const { index } = this;
    if (!index.isKeyed(list)) return undefined;
    const at = ids.length === 1 && previous.length === list.length ? index.find(list, ids[0]) : -1;
    if (at >= 0 && sameId(index.idOf(previous[at]), ids[0])) return [[previous[at]], [list[at]]];
    if (!index.isKeyed(previous)) return undefined;
    const [start, end] = commonEnds(previous, list);
    const stretch = (rows: T[]): T[] => rows.slice(Math.max(0, start - 1), rows.length - end);
    return [stretch(previous), stretch(list)];
  }

  /** Throws unless each row has an id that no other of them has, nor any row of `existing`. */
  checkNew(rows: readonly T[], existing: readonly T[] = []): void {
    const seen = new Set<Id>();
    for (const row of rows) {
      const id = this.index.idOf(row);
      if (typeof id !== 'string' && typeof id !== 'number') {
        throw new SignalStoreError(
          'bad-argument',
          this.name,
          'A row has no id. Give it a string or a number, or set the id option.',
        );
      }
      if (seen.has(id) || (existing.length && this.index.find(existing, id) >= 0)) {
        throw new SignalStoreError(
          'duplicate-id',
          this.name,
          `The id ${JSON.stringify(id)} is in use. Pick another, or use upsert.`,
        );
      }
      seen.add(id);
    }
  }

  /** The rows in the store's order, if it has one. */
  sorted(rows: T[]): T[] {
    return this.sort ? rows.slice().sort(this.sort) : rows;
  }
}
