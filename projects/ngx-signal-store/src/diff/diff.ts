import { bisect } from '../utils/arrays';
import { isRecord, MAX_DEPTH } from '../utils/objects';
import { narrow } from './narrow';
import {
  ABSENT,
  containerPath,
  emptyLike,
  isEmpty,
  isMissing,
  KeyPath,
  pairOf,
  Parts,
  POSITION,
} from './parts';
import { Rules, rulesOf } from './rules';
import { share } from './share';

/** One part that was changed, added or removed. A move removes and adds the row's position. */
export interface Edit {
  readonly path: KeyPath;
  readonly from: unknown;
  readonly to: unknown;
  /** For a part that comes or goes: the key in front of it. The first part has none. */
  readonly after?: unknown;
  /** It only creates an empty container where there is none, or takes away one that is empty. */
  readonly container?: boolean;
}

/** Edits, in the order in which they apply. Two diffs in a row, concatenated, are a diff too. */
export type Diff = readonly Edit[];

/** How often objects may be met again. A graph can have far more paths than objects. */
const MAX_REPEATS = 100_000;

/**
 * The edits that turn `from` into `to`. There are none if the two are equal.
 *
 * A keyed list, a Map, a Set or an empty object that fills a missing place is created empty and then
 * filled, so that it merges with what others put there. So is an object at one of the `containers`
 * paths, and a container that goes missing at one of them is emptied and then taken away.
 */
export function diff(
  from: unknown,
  to: unknown,
  rules?: Rules,
  containers: readonly KeyPath[] = [],
): Diff {
  const listed = new Set(containers.map((path) => JSON.stringify(path)));
  const edits: Edit[] = [];
  const ancestors = new Set<unknown>();
  const visited = new Set<unknown>();
  let repeats = 0;

  function replace(edit: Edit, rules: Rules | undefined): void {
    const { path, from, to } = edit;
    const isListed = listed.size && listed.has(JSON.stringify(path));
    const created =
      isMissing(from) && (isListed || !isRecord(to) || isEmpty(to)) && emptyLike(to, rules);
    const emptied = isMissing(to) && isListed && emptyLike(from, rules);
    if (emptied) visit(from, emptied, rules, path);
    edits.push(
      created || emptied
        ? { ...edit, from: emptied || from, to: created || to, container: true }
        : edit,
    );
    if (created) visit(created, to, rules, path);
  }

  function visit(from: unknown, to: unknown, rules: Rules | undefined, path: KeyPath): void {
    const [a, b] = narrow(from, to, rules) ?? [from, to];
    const endless = ancestors.has(to) || (visited.has(to) && ++repeats > MAX_REPEATS);
    const pair = !endless && path.length < MAX_DEPTH && pairOf(a, b, rules);
    if (!pair) {
      if (!Object.is(share(from, to, rules), from)) replace({ path, from, to }, rules);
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
    // A row is always one value, since it has no id while it is empty.
    const add = (edit: Edit): unknown =>
      Array.isArray(to) ? edits.push(edit) : replace(edit, rulesOf(rules, edit.path.at(-1)));
    invert(arrivals(before, after)).forEach(add);
    for (const [key, part] of after) {
      const old = before.get(key);
      if (!Object.is(old, part) && before.has(key)) {
        visit(old, part, rulesOf(rules, key), [...path, key]);
      }
    }
    arrivals(after, before).forEach(add);
    ancestors.delete(to);
  }

  if (!Object.is(from, to)) visit(from, to, rules, []);
  return edits;
}

/** The diff that takes another one back. */
export function invert(edits: Diff): Diff {
  return edits
    .map(({ path, from, to, after, container }) => ({ path, from: to, to: from, after, container }))
    .reverse();
}

/** The paths at which two values differ. */
export function changedPaths(
  from: unknown,
  to: unknown,
  rules?: Rules,
  containers?: readonly KeyPath[],
): KeyPath[] {
  return pathsOf(diff(from, to, rules, containers));
}

/** The paths that a diff changes. */
export function pathsOf(edits: Diff): KeyPath[] {
  // A move has two edits with one path.
  return edits
    .filter(({ path, to }) => to !== ABSENT || path.at(-2) !== POSITION)
    .map(({ path, container }) => (container ? containerPath(path) : path));
}

/** The containers whose creation or retraction is among some paths. */
export function containersAmong(paths: readonly KeyPath[]): KeyPath[] {
  return paths.filter((path) => path.at(-1) === POSITION).map((path) => path.slice(0, -1));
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
    const low = bisect(runs.length, (at) => runs[at].rank < rank);
    runs[low] = { rank, previous: runs[low - 1] };
  }
  const moved = new Set(keys);
  for (let run = runs.at(-1); run; run = run.previous) moved.delete(old[run.rank]);
  return moved;
}
