/** One stretch in which two lists differ. Splices apply in order, so `at` is a position in the new list. */
export interface Splice {
  readonly at: number;
  readonly removed: number;
  readonly added: number;
}

/** Stands for one list, and says how it came from another. It keeps neither list in memory. */
export interface Revision {
  parent?: Revision;
  readonly splices?: readonly Splice[];
  /** The function that is known to give each row of the list an id of its own. */
  keyedBy?: unknown;
  /** The comparison that the list is known to be sorted by. */
  sortedBy?: unknown;
}

const revisions = /* @__PURE__ */ new WeakMap<readonly unknown[], Revision>();

/** The revision of a list. */
export function revisionOf(list: readonly unknown[]): Revision {
  let revision = revisions.get(list);
  if (!revision) revisions.set(list, (revision = {}));
  return revision;
}

/** Notes how a write made `to` out of `from`, which saves every reader a comparison. Returns `to`. */
export function noteSplices<T>(from: readonly T[], to: T[], splices: readonly Splice[]): T[] {
  const parent = revisionOf(from);
  // Only the last step is kept, so that revisions form no chain.
  parent.parent = undefined;
  revisions.set(to, { parent, splices });
  return to;
}

/** One change to a list. Unlike a splice's, its `at` is a position in the old list. */
export interface Cut<T> {
  readonly at: number;
  readonly removed: number;
  readonly items: readonly T[];
}

/** A copy of a list with some cuts made, which must not overlap. Without any, it is the list itself. */
export function spliced<T>(list: T[], cuts: readonly Cut<T>[]): T[] {
  const splices: Splice[] = [];
  const added: T[] = [];
  let shift = 0;
  for (const { at, removed, items } of [...cuts].sort(
    (a, b) => a.at - b.at || a.removed - b.removed,
  )) {
    if (removed || items.length) splices.push({ at: at + shift, removed, added: items.length });
    for (const item of items) added.push(item);
    shift += items.length - removed;
  }
  if (!splices.length) return list;
  let next = 0;
  // Spreading copies a frozen array fifty times as fast as `slice` does, in V8.
  const copy =
    splices[0].at === list.length
      ? list.concat(added)
      : patch([...list], splices, () => added[next++]);
  return noteSplices(list, copy, splices);
}

/** The splices that a write has noted between a revision and a list, if it has. */
export function notedSplices(
  from: Revision | undefined,
  to: readonly unknown[],
): readonly Splice[] | undefined {
  const revision = revisions.get(to);
  return from && revision?.parent === from ? revision.splices : undefined;
}

/** The stretches in which two lists differ by reference. Finding them takes linear time, unless they were noted. */
export function splicesBetween(
  from: readonly unknown[],
  to: readonly unknown[],
  revision = revisionOf(from),
): readonly Splice[] {
  const noted = notedSplices(revision, to);
  if (noted) return noted;
  const splices: Splice[] = [];
  for (let old = 0, at = 0; old < from.length || at < to.length; old++, at++) {
    if (from[old] === to[at] && old < from.length && at < to.length) continue;
    const [removed, added] = nextMatch(from, old, to, at);
    splices.push({ at, removed, added });
    old += removed;
    at += added;
  }
  return splices;
}

/** How far ahead in each list the nearest item is that both have. Without one, how far their ends are. */
function nextMatch(
  from: readonly unknown[],
  old: number,
  to: readonly unknown[],
  at: number,
): [number, number] {
  const rest: [number, number] = [from.length - old, to.length - at];
  const [inFrom, inTo] = [new Map<unknown, number>(), new Map<unknown, number>()];
  for (let ahead = 0; rest[0] && rest[1] && ahead < Math.max(...rest); ahead++) {
    if (ahead < rest[0]) {
      const match = inTo.get(from[old + ahead]);
      if (match !== undefined) return [ahead, match];
      inFrom.set(from[old + ahead], ahead);
    }
    if (ahead < rest[1]) {
      const match = inFrom.get(to[at + ahead]);
      if (match !== undefined) return [match, ahead];
      inTo.set(to[at + ahead], ahead);
    }
  }
  return rest;
}

/** For each splice, the items that it removes from the old list. */
export function removedBy<T>(splices: readonly Splice[], from: readonly T[]): T[][] {
  let shift = 0;
  return splices.map(({ at, removed, added }) => {
    const start = at - shift;
    shift += added - removed;
    return from.slice(start, start + removed);
  });
}

/** For each splice, the items that it adds to the new list. */
export function addedBy<T>(splices: readonly Splice[], to: readonly T[]): T[][] {
  return splices.map(({ at, added }) => to.slice(at, at + added));
}

/**
 * Applies splices to a list that runs beside the old one, such as its ids. `itemAt` gives the item
 * for a new position. The list is changed in place, unless building another is faster.
 */
export function patch<T>(list: T[], splices: readonly Splice[], itemAt: (at: number) => T): T[] {
  if (splices.length <= 8 || splices.every(({ removed, added }) => removed === added)) {
    for (const { at, removed, added } of splices) {
      if (removed > added) list.splice(at, removed - added);
      else if (added > removed) makeRoom(list, at + removed, added - removed);
      for (let next = at; next < at + added; next++) list[next] = itemAt(next);
    }
    return list;
  }
  const result: T[] = [];
  let old = 0;
  for (const { at, removed, added } of splices) {
    while (result.length < at) result.push(list[old++]);
    while (result.length < at + added) result.push(itemAt(result.length));
    old += removed;
  }
  while (old < list.length) result.push(list[old++]);
  return result;
}

/** Shifts the items from a position on. The caller fills the gap. */
function makeRoom(list: unknown[], at: number, count: number): void {
  // A call takes only so many arguments.
  for (; at < list.length && count > 0; count -= 10_000) {
    list.splice(at, 0, ...new Array(Math.min(count, 10_000)).fill(list[at]));
  }
}
