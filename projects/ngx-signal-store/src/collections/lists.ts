import type { Updater } from '../core/write';

/** Whether two lists hold the same items in the same order. */
export function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a === b || (a.length === b.length && a.every((item, at) => Object.is(item, b[at])));
}

/** The updater for an edit of a list. One that leaves the same items changes nothing. */
export function editing<T>(edit: Updater<T[]>): Updater<T[]> {
  return (state) => {
    const list = listIn<T>(state);
    const next = edit(list);
    return sameItems(list, next) ? state : next;
  };
}

/** A copy with `items` put in at an index, which is kept within the list. */
export function inserted<T>(list: T[], index: number, items: readonly T[]): T[] {
  const at = Math.max(0, index);
  if (!items.length) return list;
  return at < list.length ? list.slice(0, at).concat(items, list.slice(at)) : list.concat(items);
}

/** A copy with the item at an index replaced or, given `undefined`, removed. */
export function replaced<T>(list: readonly T[], index: number, item: T | undefined): T[] {
  const copy = list.slice();
  if (item === undefined) copy.splice(index, 1);
  else copy[index] = item;
  return copy;
}

/** A store that is mounted on an optional key may find no list there. */
export function listIn<T>(state: unknown): T[] {
  return Array.isArray(state) ? state : (NO_ITEMS as T[]);
}

const NO_ITEMS: readonly unknown[] = /* @__PURE__ */ Object.freeze([]);

/** How many items two lists have in common at their start, and then at their end. */
export function commonEnds(a: readonly unknown[], b: readonly unknown[]): [number, number] {
  const shorter = Math.min(a.length, b.length);
  let start = 0;
  while (start < shorter && a[start] === b[start]) start++;
  let end = 0;
  while (start + end < shorter && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  return [start, end];
}
