import type { Updater } from '../core/write';
import { notedSplices, noteSplices, revisionOf } from '../diff/splices';
import { listIn, sameItems } from '../utils/arrays';

// Lists are copied by spreading: in V8, `slice` takes fifty times as long on a frozen array.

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
  if (!items.length) return list;
  const at = clamp(index, list.length);
  const next = at < list.length ? withItemsAt([...list], at, items) : list.concat(items);
  return noteSplices(list, next, [{ at, removed: 0, added: items.length }]);
}

/** A copy with the item at an index replaced or, given `undefined`, removed. */
export function replaced<T>(list: T[], at: number, item: T | undefined): T[] {
  const next = [...list];
  if (item === undefined) next.splice(at, 1);
  else next[at] = item;
  return noteSplices(list, next, [{ at, removed: 1, added: item === undefined ? 0 : 1 }]);
}

/** A copy with the items at some indexes replaced, and others added at the end. */
export function updated<T>(list: T[], items: ReadonlyMap<number, T>, appended: readonly T[]): T[] {
  const changed = [...items.keys()]
    .filter((at) => items.get(at) !== list[at])
    .sort((a, b) => a - b);
  if (!changed.length) return inserted(list, Infinity, appended);
  const next = appended.length ? list.concat(appended) : [...list];
  for (const at of changed) next[at] = items.get(at) as T;
  const splices = changed.map((at) => ({ at, removed: 1, added: 1 }));
  if (appended.length) splices.push({ at: list.length, removed: 0, added: appended.length });
  return noteSplices(list, next, splices);
}

/** A copy with one item moved to an index, which is kept within the list. */
export function moved<T>(list: T[], from: number, index: number): T[] {
  const to = clamp(index, list.length - 1);
  if (to === from) return list;
  const next = [...list];
  next.splice(to, 0, ...next.splice(from, 1));
  const arrival = { at: to, removed: 0, added: 1 };
  const departure = { at: from < to ? from : from + 1, removed: 1, added: 0 };
  return noteSplices(list, next, from < to ? [departure, arrival] : [arrival, departure]);
}

function withItemsAt<T>(head: T[], at: number, items: readonly T[]): T[] {
  const tail = head.splice(at);
  return head.concat(items, tail);
}

function clamp(index: number, last: number): number {
  return index < last ? Math.max(0, Math.trunc(index)) : last;
}
