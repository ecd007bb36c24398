import { bisect, sameItems } from '../utils/arrays';
import { Cut, notedSplices, revisionOf, Splice, spliced } from './splices';

type Compare<T> = (a: T, b: T) => number;

/**
 * What a stable sort makes of a list. If a write has made it out of a sorted list, which is `from`,
 * only the rows that the write put in are compared.
 */
export function sorted<T>(list: T[], compare: Compare<T>, from?: T[]): T[] {
  const { parent, splices, sortedBy } = revisionOf(list);
  const known = sortedBy === compare ? [] : parent?.sortedBy === compare && splices;
  let result: T[];
  if (known && isInOrder(list, known, compare)) result = list;
  else if (known && from && notedSplices(revisionOf(from), list) && isInOrder(from, [], compare)) {
    result = reinserted(from, list, known, compare);
  } else {
    const copy = [...list].sort(compare);
    result = sameItems(copy, list) ? list : copy;
  }
  revisionOf(result).sortedBy = compare;
  return result;
}

/**
 * Changes a list that is ordered by `sort`, if there is one, and then by `tieBreak`. Rows are replaced
 * and removed by position, and added where they belong. Gives nothing if the list is not sorted.
 */
export function rearranged<T>(
  list: T[],
  { replaced, removed, added }: { replaced: ReadonlyMap<number, T>; removed: number[]; added: T[] },
  sort: Compare<T> | undefined,
  tieBreak: Compare<T>,
): T[] | undefined {
  if (sort && sorted(list, sort) !== list) return undefined;
  const compare = (a: T, b: T): number => sort?.(a, b) || tieBreak(a, b);
  const gone = [...removed].sort((a, b) => a - b);
  /** The position of the nth row that stays. The others may no longer compare as they did. */
  const staying = (nth: number): number => nth + bisect(gone.length, (at) => gone[at] - at <= nth);
  const cuts: Cut<T>[] = gone.map((at) => ({ at, removed: 1, items: [] }));
  for (const [at, row] of replaced) {
    if (row !== list[at]) cuts.push({ at, removed: 1, items: [row] });
  }
  for (const row of [...added].sort(compare)) {
    const nth = bisect(list.length - gone.length, (nth) => compare(list[staying(nth)], row) < 0);
    cuts.push({ at: nth && staying(nth - 1) + 1, removed: 0, items: [row] });
  }
  const next = spliced(list, cuts);
  if (sameItems(list, next)) return list;
  return sort ? sorted(next, sort, list) : next;
}

/** Looks at the spliced rows, and at both ends, which tell if the comparison has changed direction. */
function isInOrder<T>(
  list: readonly T[],
  splices: readonly Splice[],
  compare: Compare<T>,
): boolean {
  for (const { at, added } of splices) {
    for (let next = Math.max(1, at); next <= at + added && next < list.length; next++) {
      if (compare(list[next - 1], list[next]) > 0) return false;
    }
  }
  return list.length < 2 || !(compare(list[0], list[list.length - 1]) > 0);
}

/** Makes the splices again, with each new row where it belongs. Among equal rows, it stays where it was put. */
function reinserted<T>(from: T[], to: T[], splices: readonly Splice[], compare: Compare<T>): T[] {
  const cuts: Cut<T>[] = [];
  const arrivals: { row: T; gap: number }[] = [];
  let shift = 0;
  for (const { at, removed, added } of splices) {
    const gap = at - shift;
    for (let old = gap; old < gap + removed; old++) cuts.push({ at: old, removed: 1, items: [] });
    for (const row of to.slice(at, at + added)) arrivals.push({ row, gap });
    shift += added - removed;
  }
  for (const { row, gap } of arrivals.sort((a, b) => compare(a.row, b.row))) {
    const at = bisect(from.length, (old) => (compare(from[old], row) || old + 0.5 - gap) < 0);
    cuts.push({ at, removed: 0, items: [row] });
  }
  return spliced(from, cuts);
}
