import { changedPaths } from '../diff/diff';
import { KeyPath, POSITION } from '../diff/parts';
import { PathSet } from '../diff/path-set';
import { take } from '../diff/rebase';
import type { Rules } from '../diff/rules';

/** Gives `next`, with each equal part on the way to some `paths` taken from `previous`. Unlike `share`, it looks at no other row. */
export function keepIdentity(
  previous: unknown,
  next: unknown,
  paths: readonly KeyPath[],
  rules: Rules,
): unknown {
  const changed = new PathSet(changedPaths(previous, next, rules));
  const equal = paths.flatMap((path) => {
    for (let length = 0; length <= path.length && path[length - 1] !== POSITION; length++) {
      if (!changed.overlaps(path.slice(0, length))) return [path.slice(0, length)];
    }
    return [];
  });
  return take(next, previous, equal, rules);
}
