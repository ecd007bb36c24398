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
  for (const patch of patches) {
    const { operation } = patch;
    const runsAgain = CAUSES[operation.write.cause].blind && lacksTarget(patch, shown, fromTab);
    // If it would change `state`, a later write has replaced its value.
    if (runsAgain && attempt(() => operation.update(state, {})) === state) {
      covered = replay(root, covered, operation);
    }
  }
  return covered === next ? next : share(state, normalize(root, covered), rules);
}

/** Whether the object that a write is meant for is not in the store, so that remote data may bring it. */
function lacksTarget(
  { edits }: Patch,
  shown: ReturnType<typeof readPath>,
  fromTab: boolean,
): boolean {
  // `update(1, { done: true })` has changed nothing, since row 1 had not loaded.
  if (!edits.length) return true;
  // `slice('user', 'name').set(…)` has made a `user` of its own, since the real one had not loaded.
  if (!fromTab && edits.some(({ container, to }) => container && isPlain(to))) return true;
  // It has changed a row that earlier remote data has removed since.
  return edits.some(
    ({ path }) => !path.includes(POSITION) && shown(path.slice(0, -1))[0] === ABSENT,
  );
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
