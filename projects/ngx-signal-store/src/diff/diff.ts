import { isRecord, MAX_DEPTH } from '../utils/objects';
import { narrow } from './narrow';
import { KeyPath, pairOf, Parts, POSITION } from './parts';
import { Rules, rulesOf } from './rules';
import { share } from './share';

/** Stands for a part that is not there. */
export const ABSENT: unique symbol = /* @__PURE__ */ Symbol();

/** One part that was changed, added or removed. A move removes and adds the row's position. */
export interface Edit {
  readonly path: KeyPath;
  readonly from: unknown;
  readonly to: unknown;
  /** For a part that comes or goes: the key in front of it. The first part has none. */
  readonly after?: unknown;
}

/** Edits, in the order in which they apply. Two diffs in a row, concatenated, are a diff too. */
export type Diff = readonly Edit[];

/** How often objects may be met again. A graph can have far more paths than objects. */
const MAX_REPEATS = 100_000;

/** The edits that turn `from` into `to`. There are none if the two are equal. */
export function diff(from: unknown, to: unknown, rules?: Rules): Diff {
  const edits: Edit[] = [];
  const ancestors = new Set<unknown>();
  const visited = new Set<unknown>();
  let repeats = 0;

  function visit(from: unknown, to: unknown, rules: Rules | undefined, path: KeyPath): void {
    const [a, b] = narrow(from, to, rules) ?? [from, to];
    const endless = ancestors.has(to) || (visited.has(to) && ++repeats > MAX_REPEATS);
    const pair = !endless && path.length < MAX_DEPTH && pairOf(a, b, rules);
    if (!pair) {
      if (!Object.is(share(from, to, rules), from)) edits.push({ path, from, to });
      return;
    }
    visited.add(to);
    ancestors.add(to);
    const [before, after] = pair;
    const moved = isRecord(to) ? undefined : movedKeys(before, after);
    /** The edits that put in place those of `parts` that `others` lack or have elsewhere. */
    const arrivals = (parts: Parts, others: Parts): Edit[] => {
      const found: Edit[] = [];
      let after: unknown;
      for (const [key, to] of parts) {
        if (!others.has(key)) found.push({ path: [...path, key], from: ABSENT, to, after });
        else if (moved?.has(key)) {
          found.push({ path: [...path, POSITION, key], from: ABSENT, to: true, after });
        }
        after = key;
      }
      return found;
    };
    for (const edit of invert(arrivals(before, after))) edits.push(edit);
    for (const [key, part] of after) {
      const old = before.get(key);
      if (!Object.is(old, part) && before.has(key)) {
        visit(old, part, rulesOf(rules, key), [...path, key]);
      }
    }
    for (const edit of arrivals(after, before)) edits.push(edit);
    ancestors.delete(to);
  }

  if (!Object.is(from, to)) visit(from, to, rules, []);
  return edits;
}

/** The diff that takes another one back. */
export function invert(edits: Diff): Diff {
  return edits.map(({ path, from, to, after }) => ({ path, from: to, to: from, after })).reverse();
}

/** The paths at which two values differ. */
export function changedPaths(from: unknown, to: unknown, rules?: Rules): KeyPath[] {
  return pathsOf(diff(from, to, rules));
}

/** The paths that a diff changes. */
export function pathsOf(edits: Diff): KeyPath[] {
  // A move has two edits with one path.
  return edits
    .filter(({ path, to }) => to !== ABSENT || path.at(-2) !== POSITION)
    .map(({ path }) => path);
}

/** The fewest keys that must move: all but a longest run that is in the same order on both sides. */
function movedKeys(before: Parts, after: Parts): Set<unknown> {
  const keys = [...after.keys()].filter((key) => before.has(key));
  const old = [...before.keys()].filter((key) => after.has(key));
  if (keys.every((key, at) => key === old[at])) return new Set();

  interface Run {
    readonly rank: number;
    readonly previous?: Run;
  }
  const ranks = new Map(old.map((key, at) => [key, at]));
  /** For each length, the run of that length that ends on the lowest rank. */
  const runs: Run[] = [];
  for (const key of keys) {
    const rank = ranks.get(key) as number;
    let low = 0;
    for (let high = runs.length; low < high;) {
      const middle = (low + high) >> 1;
      if (runs[middle].rank < rank) low = middle + 1;
      else high = middle;
    }
    runs[low] = { rank, previous: runs[low - 1] };
  }
  const moved = new Set(keys);
  for (let run = runs.at(-1); run; run = run.previous) moved.delete(old[run.rank]);
  return moved;
}
