import { CAUSES } from '../core/cause';
import { normalize, Root } from '../core/root';
import { namedPaths, WriteSet } from '../core/write';
import { apply } from '../diff/apply';
import { changedPaths, Edit } from '../diff/diff';
import { ABSENT, containerPath, KeyPath, pairOf, POSITION, startsWith } from '../diff/parts';
import { readPath } from '../diff/read-path';
import { take } from '../diff/rebase';
import type { Rules } from '../diff/rules';
import { share } from '../diff/share';
import { attempt } from '../utils/attempt';
import { isPlain } from '../utils/objects';
import { Patch, renamed } from './patch';
import { replay } from './replay';

/** Remote data has turned `state` into `next`. Gives `next` with what the optimistic patches show in `state` on top. */
export function cover(
  root: Root,
  state: unknown,
  next: unknown,
  patches: readonly Patch[],
  fromTab: boolean,
): unknown {
  const { rules } = root;
  const edits = patches.flatMap((patch) => patch.edits);
  const [shown, incoming] = [state, next].map((value) => readPath(value, rules));
  const held = edits.flatMap((edit) =>
    heldPaths(edit, shown(edit.path), incoming(edit.path), fromTab),
  );
  let covered = take(next, state, held, rules);
  // A blind write that found nothing to change, as on a row that had not loaded, still applies.
  // So does one below a missing key, or on a row that has gone, for which the remote data brings an object.
  for (const { operation, edits } of patches) {
    const madeParent = !fromTab && edits.some(({ container, to }) => container && isPlain(to));
    const lostParent = edits.some(
      ({ path }) => !path.includes(POSITION) && shown(path.slice(0, -1))[0] === ABSENT,
    );
    const applies =
      (!edits.length || madeParent || lostParent) && CAUSES[operation.write.cause].blind;
    if (applies && attempt(() => operation.update(state, {})) === state) {
      covered = replay(root, covered, operation);
    }
  }
  return covered === next ? next : share(state, normalize(root, covered), rules);
}

/** A row has got its real id in `next`. Gives `next` with what the optimistic patches have done to its draft. */
export function carryOver(
  root: Root,
  next: unknown,
  patches: readonly Patch[],
  rename: WriteSet,
): unknown {
  const [row, draft] = namedPaths(rename);
  const edits = patches
    .flatMap((patch) => renamed(patch, rename).edits)
    .filter(({ path, to }) => startsWith(path, row) && (path.length > row.length || to === ABSENT));
  return draft && edits.length ? normalize(root, apply(next, edits, root.rules)) : next;
}

/** The paths at which remote data must leave alone what an edit shows. */
function heldPaths(
  { path, to, container }: Edit,
  [shown, rules]: [unknown, Rules | undefined],
  [incoming]: [unknown, unknown],
  fromTab: boolean,
): KeyPath[] {
  if (path.at(-2) === POSITION) return to === ABSENT ? [] : [path];
  if (Object.is(shown, incoming)) return [];
  if (container) return [containerPath(path)];
  if (to === ABSENT) return [path];
  if (!isPlain(to) || !pairOf(to, shown, rules)) {
    return Object.is(share(shown, to), shown) ? [path] : [];
  }
  if (!pairOf(to, incoming, rules)) return [path];
  // Another tab can edit inside an added row only after it has seen the row, so its edit is newer.
  if (fromTab) return [];
  return changedPaths(incoming, shown, rules)
    .filter(([key]) => Object.hasOwn(to, key as string))
    .map((inner) => [...path, ...inner]);
}
