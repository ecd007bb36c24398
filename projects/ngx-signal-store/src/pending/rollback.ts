import { normalize } from '../core/root';
import type { Operation, Update, Write } from '../core/write';
import { pathsOf } from '../diff/diff';
import { ABSENT, containerPath, isMissing, KeyPath, POSITION } from '../diff/parts';
import { related as relatedItems } from '../diff/path-set';
import { readPath } from '../diff/read-path';
import { rebase, take } from '../diff/rebase';
import { share } from '../diff/share';
import { addsOrRemoves, noOpFor, Patch } from './patch';
import type { PendingWrites } from './pending-writes';

type Patches = Pick<WeakMap<Write, Patch>, 'get'>;

/** Removes some writes from the log and replays it. Gives the updater that shows the result. */
export function replayWithout(
  writes: ReadonlySet<Write>,
  pending: PendingWrites,
  patches: Patches,
): Update {
  const { root, operations } = pending;
  const { present, rules } = root;
  const stays = ({ write }: Operation): boolean => !writes.has(write);
  const replay = (some: Operation[]): unknown =>
    pending.replay(some.map((each) => (stays(each) ? each : noOpFor(each.write))));
  const patchesOf = (some: Operation[]): Patch[] =>
    some.flatMap(({ write }) => patches.get(write) ?? []);
  const related = relatedTo(writes, operations, patches);
  const relatedPaths = (): KeyPath[] => patchesOf(related).flatMap(({ edits }) => pathsOf(edits));
  const before = relatedPaths();
  const parents = parentsOf(before);

  // A row that was removed and added again is no longer where `base` has it.
  const inBase = readPath(pending.base, rules);
  const readdsRow = ({ edits }: Patch): boolean =>
    edits.some(
      ({ path, from, container }) => from === ABSENT && !container && inBase(path)[0] !== ABSENT,
    );
  // Skipping only saves time. It must give the same state as a replay of the whole log.
  const canSkipUnrelated =
    related.length < operations.length &&
    !patchesOf(related.filter(stays)).some(addsOrRemoves) &&
    !patchesOf(operations).some(readdsRow);

  let state: unknown;
  if (canSkipUnrelated) {
    // This replay lacks the other operations, so only the parts that it changes are taken from it.
    const replayed = replay(related);
    const paths = [...before, ...relatedPaths(), ...parents.map(containerPath)];
    state = normalize(root, take(present, replayed, paths, rules));
  } else state = share(present, replay(operations), rules);
  // Only now, because the `run` hooks look up the positions of the dropped writes in the log.
  pending.operations = operations.filter(stays);

  const read = readPath(state, rules);
  const retracted = parents.filter((path) => isMissing(read(path)[0]));
  return (current, writeSet) => {
    writeSet.containers = retracted;
    // During time travel, `current` may differ from `present`.
    return rebase(current, present, state, rules);
  };
}

/**
 * The operations of some writes, and all that read or write the same parts of the state, directly
 * or through each other.
 */
export function relatedTo(
  writes: ReadonlySet<Write>,
  operations: readonly Operation[],
  patches: Patches,
): Operation[] {
  const reachOf = ({ write }: Operation): readonly KeyPath[] => patches.get(write)?.reach ?? [[]];
  return relatedItems(operations, reachOf, ({ write }) => writes.has(write));
}

/** The distinct ancestors of some paths. */
export function parentsOf(paths: readonly KeyPath[]): KeyPath[] {
  const parents = paths.flatMap((path) => path.map((_, length) => path.slice(0, length)));
  const distinct = new Map(parents.map((path) => [JSON.stringify(path), path]));
  return [...distinct.values()].filter((path) => !path.includes(POSITION));
}
