import { groupBy } from '../utils/objects';
import { changedPaths } from './diff';
import { assemble, KeyPath, pairOf, partAt, Parts, POSITION, sameParts } from './parts';
import { Rules, rulesOf } from './rules';

/** Makes the change from `from` to `to` again, on `base`. Where `base` has changed too, `to` wins. */
export function rebase(base: unknown, from: unknown, to: unknown, rules?: Rules): unknown {
  return Object.is(base, from) ? to : take(base, to, changedPaths(from, to, rules), rules);
}

/**
 * Gives `target` with what `source` has at some paths. A path into a branch that either side has
 * removed or replaced is passed over. A row goes behind its nearest predecessor in `source`.
 */
export function take(
  target: unknown,
  source: unknown,
  paths: readonly KeyPath[],
  rules?: Rules,
  depth = 0,
): unknown {
  if (paths.some((path) => path.length === depth)) return source;
  if (!paths.length || target === source) return target;
  const rows = rules?.rows;
  const inside = (ours: unknown, theirs: unknown): unknown =>
    takeInside(ours, theirs, paths, rules, depth);
  return rows?.isKeyed(source) && rows.isKeyed(target) && !rules?.atomic
    ? rows.edit(
        target,
        paths.map((path) => partAt(path, depth)),
        inside,
        source,
      )
    : inside(target, source);
}

function takeInside(
  target: unknown,
  source: unknown,
  paths: readonly KeyPath[],
  rules: Rules | undefined,
  depth: number,
): unknown {
  const pair = pairOf(target, source, rules);
  if (!pair) return target;
  const [before, offered] = pair;
  const parts = new Map(before);
  const placed = new Set<unknown>();
  for (const [key, inner] of groupBy(paths, (path) => path[depth])) {
    if (key === POSITION) {
      for (const path of inner) placed.add(path[depth + 1]);
    } else if (before.has(key) && offered.has(key)) {
      const part = take(before.get(key), offered.get(key), inner, rulesOf(rules, key), depth + 1);
      parts.set(key, part);
    } else if (inner.some((path) => path.length === depth + 1) && !parts.delete(key)) {
      if (offered.has(key)) parts.set(key, offered.get(key));
      placed.add(key);
    }
  }
  const result = placed.size ? reordered(parts, placed, offered) : parts;
  return sameParts(target, before, result) ? target : assemble(target, result);
}

/** Moves the `placed` keys to where `model` has them. */
function reordered(parts: Parts, placed: Set<unknown>, model: Parts): Parts {
  /** For each key that stays, and for the start, the placed keys that come right after it. */
  const followers = new Map<unknown, unknown[]>();
  let run: unknown[] = [];
  followers.set(undefined, run);
  for (const key of model.keys()) {
    if (!parts.has(key)) continue;
    if (placed.has(key)) run.push(key);
    else followers.set(key, (run = []));
  }
  const result: Parts = new Map();
  for (const key of [undefined, ...parts.keys()]) {
    if (parts.has(key) && !(placed.has(key) && model.has(key))) result.set(key, parts.get(key));
    for (const follower of followers.get(key) ?? []) result.set(follower, parts.get(follower));
  }
  return result;
}
