import { groupBy } from '../utils/objects';
import { changedPaths } from './diff';
import {
  ABSENT,
  assemble,
  containerPath,
  emptyLike,
  isEmpty,
  isMissing,
  KeyPath,
  pairOf,
  partAt,
  partIn,
  Parts,
  POSITION,
  sameParts,
} from './parts';
import { Rules, rulesOf } from './rules';

/**
 * Makes the change from `from` to `to` again, on `base`. Where `base` has changed too, `to` wins.
 * If `base` lacks one of the `containers`, that is created for what the change puts in it.
 */
export function rebase(
  base: unknown,
  from: unknown,
  to: unknown,
  rules?: Rules,
  containers: readonly KeyPath[] = [],
): unknown {
  if (Object.is(base, from)) return to;
  const paths = [...changedPaths(from, to, rules, containers), ...containers.map(containerPath)];
  return take(base, to, paths, rules);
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
  if (isMissing(target) || isMissing(source)) {
    const isContainer = paths.some((path) => path.length === depth + 1 && path[depth] === POSITION);
    const empty = isContainer && emptyLike(isMissing(target) ? source : target, rules);
    if (!empty) return target;
    const filled = (value: unknown): unknown => (isMissing(value) ? empty : value);
    const result = take(filled(target), filled(source), paths, rules, depth);
    // A container that ends up empty is there only if `source` has it empty too.
    if (!isEmpty(result, rules) || isEmpty(source, rules)) return result;
    return isMissing(target) ? target : source;
  }
  const rows = rules?.rows;
  const inside = (ours: unknown, theirs: unknown): unknown =>
    takeParts(ours, theirs, paths, rules, depth);
  return rows?.isKeyed(source) && rows.isKeyed(target) && !rules?.atomic
    ? rows.edit(
        target,
        paths.map((path) => partAt(path, depth)),
        inside,
        source,
      )
    : inside(target, source);
}

function takeParts(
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
      continue;
    }
    const part = take(
      partIn(before, key),
      partIn(offered, key),
      inner,
      rulesOf(rules, key),
      depth + 1,
    );
    if (part === ABSENT) parts.delete(key);
    else parts.set(key, part);
    if (!before.has(key)) placed.add(key);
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
