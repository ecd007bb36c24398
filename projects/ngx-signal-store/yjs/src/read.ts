import {
  ɵABSENT,
  ɵassemble,
  ɵattempt,
  ɵdefaultId,
  ɵkindOf,
  ɵpartsOf,
  ɵRowIndex,
  ɵsameParts,
  ɵshare,
  ɵupdated,
} from 'ngx-signal-store';
import type { Branch } from './branch';
import { comparePositions, Position } from './position';
import type { Changes, Tree } from './tree';

/** Where a part goes that was written for a key which the defaults no longer have. */
const LAST: Position = [Infinity];

/** Finds the rows of each list without a pass over it. */
const rowIndexes = /* @__PURE__ */ new WeakMap<
  Tree,
  { idOf: unknown; index: ɵRowIndex<unknown, unknown> }
>();

/** The value of a branch, with all the entries inside it. */
export function read(branch: Branch): unknown {
  if (!branch.tree?.children || !branch.parts) return branch.base;
  const parts = new Map<unknown, unknown>();
  for (const key of branch.keys()) {
    const value = read(branch.child(key));
    if (value !== ɵABSENT) parts.set(key, value);
  }
  return ɵassemble(branch.base, inOrder(parts, branch));
}

/** Brings a value that was read earlier up to date. What has not changed keeps its identity. */
export function reread(old: unknown, branch: Branch, changes: Changes): unknown {
  const { base, rules } = branch;
  const afresh = (): unknown => ɵshare(old, read(branch), rules);
  if (changes.whole || !branch.parts || ɵkindOf(old) !== ɵkindOf(base)) return afresh();
  const edited = Array.isArray(old) && withRowsEdited(old, branch, changes);
  if (edited) return edited;

  const before = ɵpartsOf(old, rules);
  if (!before) return afresh();
  let parts = new Map(before);
  let reordered = changes.reordered || Array.isArray(old);
  for (const [key, inner] of changes.children) {
    const value = reread(before.has(key) ? before.get(key) : ɵABSENT, branch.child(key), inner);
    if (value === ɵABSENT) parts.delete(key);
    else parts.set(key, value);
    reordered ||= !before.has(key) || (inner.whole && (old instanceof Map || old instanceof Set));
  }
  if (reordered) parts = inOrder(parts, branch);
  return ɵsameParts(old, before, parts) ? old : ɵassemble(old, parts);
}

/** The list after changes that lie inside rows which it has. Gives nothing for any other change. */
function withRowsEdited(rows: unknown[], branch: Branch, changes: Changes): unknown[] | undefined {
  if (changes.reordered || branch.rules?.sort || !branch.tree) return undefined;
  const idOf = branch.rules?.idOf ?? ɵdefaultId;
  let known = rowIndexes.get(branch.tree);
  if (known?.idOf !== idOf) {
    rowIndexes.set(branch.tree, (known = { idOf, index: new ɵRowIndex(idOf) }));
  }
  const edited = new Map<number, unknown>();
  for (const [key, inner] of changes.children) {
    const at = inner.whole ? -1 : known.index.find(rows, key);
    if (at < 0) return undefined;
    edited.set(at, reread(rows[at], branch.child(key), inner));
  }
  return known.index.follow(ɵupdated(rows, edited, []));
}

/** Orders parts by position, and then by the list's `sort`. Every client gets the same order. */
function inOrder(parts: Map<unknown, unknown>, branch: Branch): Map<unknown, unknown> {
  const placed = [...parts].map((part) => ({ part, at: branch.child(part[0]).position ?? LAST }));
  const textOf = ([key]: [unknown, unknown]): string => `${typeof key} ${String(key)}`;
  placed.sort((a, b) => comparePositions(a.at, b.at) || (textOf(a.part) < textOf(b.part) ? -1 : 1));
  const sort = Array.isArray(branch.base) && branch.rules?.sort;
  // A row that another client wrote may make the comparison throw.
  const sorted = sort && ɵattempt(() => [...placed].sort((a, b) => sort(a.part[1], b.part[1])));
  return new Map((sorted || placed).map(({ part }) => part));
}
