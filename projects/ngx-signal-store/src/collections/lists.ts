import type { Updater } from '../core/write';
import { notedSplices, noteSplices, revisionOf, spliced } from '../diff/splices';
import { listIn, sameItems } from '../utils/arrays';

/** The updater for an edit of a list. One that leaves the same items changes nothing. */
export function editing<T>(edit: Updater<T[]>): Updater<T[]> {
  return (state) => {
    const list = listIn<T>(state);
    const next = edit(list);
    // The functions below give back the list itself if they change nothing.
    return notedSplices(revisionOf(list), next) || !sameItems(list, next) ? next : state;
  };
}

/** A copy with `items` put in at an index, which is kept within the list. */
export function inserted<T>(list: T[], index: number, items: readonly T[]): T[] {
  return spliced(list, [{ at: clamp(index, list.length), removed: 0, items }]);
}

/** A copy with the item at an index replaced or, given `undefined`, removed. */
export function replaced<T>(list: T[], at: number, item: T | undefined): T[] {
  const next = [...list];
  if (item === undefined) next.splice(at, 1);
  else next[at] = item;
  return noteSplices(list, next, [{ at, removed: 1, added: item === undefined ? 0 : 1 }]);
}

/** A copy with the items at some indexes replaced, and others added at the end. */
export function updated<T>(
  list: T[],
  items: ReadonlyMap<number, T>,
  appended: readonly T[] = [],
): T[] {
  const cuts = [{ at: list.length, removed: 0, items: appended }];
  for (const [at, item] of items) {
    if (item !== list[at]) cuts.push({ at, removed: 1, items: [item] });
  }
  return spliced(list, cuts);
}

/** A copy without the items at some indexes. */
export function without<T>(list: T[], indexes: readonly number[]): T[] {
  return spliced(
    list,
    indexes.map((at) => ({ at, removed: 1, items: [] })),
  );
}

/** A copy with one item moved to an index, which is kept within the list. */
export function moved<T>(list: T[], from: number, index: number): T[] {
  const to = clamp(index, list.length - 1);
  if (to === from) return list;
  return spliced(list, [
    { at: from, removed: 1, items: [] },
    { at: from < to ? to + 1 : to, removed: 0, items: [list[from]] },
  ]);
}

/** A copy with one item moved into the place of another, which goes. */
export function movedOver<T>(list: T[], from: number, at: number): T[] {
  return spliced(list, [
    { at: from, removed: 1, items: [] },
    { at, removed: 1, items: [list[from]] },
  ]);
}

function clamp(index: number, last: number): number {
  return index < last ? Math.max(0, Math.trunc(index)) : last;
}
