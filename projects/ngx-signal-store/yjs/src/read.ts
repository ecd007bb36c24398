import { ɵattempt, ɵobjects, ɵparts, ɵrearranged, ɵshare } from 'ngx-signal-store';
import type { Branch } from './branch';
import { comparePositions, Position } from './position';
import type { DirtyPaths } from './tree';

/** A key with its part. */
type KeyedPart = readonly [key: unknown, value: unknown];

/** A part, with its position in the document. */
interface Placed {
  readonly part: KeyedPart;
  readonly at: Position;
}

/** Where a part goes that was written for a key which the defaults no longer have. */
const LAST: Position = [Infinity];

/** The value of a branch, with all the entries inside it. */
export function read(branch: Branch): unknown {
  if (!branch.tree?.children || !branch.parts) return branch.base;
  const parts = new Map<unknown, unknown>();
  for (const key of branch.keys()) {
    const value = read(branch.child(key));
    if (value !== ɵparts.ABSENT) parts.set(key, value);
  }
  return ɵparts.assemble(branch.base, inOrder(parts, branch));
}

/** Brings a value that was read earlier up to date. What has not changed keeps its identity. */
export function reread(old: unknown, branch: Branch, changes: DirtyPaths): unknown {
  const { base, rules } = branch;
  const afresh = (): unknown => ɵshare(old, read(branch), rules);
  if (changes.whole || !branch.parts || ɵobjects.kindOf(old) !== ɵobjects.kindOf(base)) {
    return afresh();
  }
  // A row that another client wrote may make the list's `sort` throw.
  const rows = Array.isArray(old) && ɵattempt(() => withRowsChanged(old, branch, changes));
  if (rows) return rows;

  const before = ɵparts.partsOf(old, rules);
  if (!before) return afresh();
  let parts = new Map(before);
  let reordered = Array.isArray(old);
  for (const [key, inner] of changes.children) {
    const value = reread(ɵparts.partIn(before, key), branch.child(key), inner);
    if (value === ɵparts.ABSENT) parts.delete(key);
    else parts.set(key, value);
    reordered ||=
      inner.moved ||
      !before.has(key) ||
      (inner.whole && (old instanceof Map || old instanceof Set));
  }
  if (reordered) parts = inOrder(parts, branch);
  return ɵparts.sameParts(old, before, parts) ? old : ɵparts.assemble(old, parts);
}

/** Takes the changed rows out, and puts them back by binary search. Gives nothing unless the list is in order. */
function withRowsChanged(
  old: unknown[],
  branch: Branch,
  changes: DirtyPaths,
): unknown[] | undefined {
  const { rows: index } = branch;
  const sort = branch.rules?.sort;
  if (!index.isDistinct(old)) return undefined;
  const replaced = new Map<number, unknown>();
  const removed: number[] = [];
  const added: unknown[] = [];
  for (const [key, inner] of changes.children) {
    const at = index.find(old, key);
    const row = reread(at < 0 ? ɵparts.ABSENT : old[at], branch.child(key), inner);
    if (row !== ɵparts.ABSENT && index.idOf(row) !== key) return undefined;
    if (at >= 0 && !sort && !inner.whole && !inner.moved) replaced.set(at, row);
    else {
      if (at >= 0) removed.push(at);
      if (row !== ɵparts.ABSENT) added.push(row);
    }
  }
  const place = (row: unknown): Placed => placed([index.idOf(row), row], branch);
  const next = ɵrearranged(old, { replaced, removed, added }, sort, (a, b) =>
    byPosition(place(a), place(b)),
  );
  return next && index.follow(next);
}

/** Orders parts by position, and then by the list's `sort`. Every client gets the same order. */
function inOrder(parts: Map<unknown, unknown>, branch: Branch): Map<unknown, unknown> {
  const all = Array.from(parts, (part) => placed(part, branch)).sort(byPosition);
  const sort = Array.isArray(branch.base) && branch.rules?.sort;
  const sorted = sort && ɵattempt(() => [...all].sort((a, b) => sort(a.part[1], b.part[1])));
  return new Map((sorted || all).map(({ part }) => part));
}

function placed(part: KeyedPart, branch: Branch): Placed {
  return { part, at: branch.child(part[0]).position ?? LAST };
}

function byPosition(a: Placed, b: Placed): number {
  const textOf = ({ part: [key] }: Placed): string => `${typeof key} ${String(key)}`;
  return comparePositions(a.at, b.at) || (textOf(a) < textOf(b) ? -1 : 1);
}
