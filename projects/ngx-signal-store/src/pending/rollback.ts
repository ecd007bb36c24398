import { normalize } from '../core/root';
import type { Operation, Update, Write } from '../core/write';
import { pathsOf } from '../diff/diff';
import { ABSENT, containerPath, isMissing, KeyPath, POSITION } from '../diff/parts';
import { related as relatedItems } from '../diff/path-set';
import { readPath } from '../diff/read-path';
import { rebase, take } from '../diff/rebase';
import { share } from '../diff/share';
import { addsOrRemoves, Patch } from './patch';
import type { PendingWrites } from './pending-writes';

type Patches = Pick<WeakMap<Write, Patch>, 'get'>;

/**
 * Takes some writes out of the log, and gives the updater that shows the result. `revise` says what
 * runs in the place of each operation. With `mayPassOver`, the unrelated operations do not run again.
 */
export function rollBack(
  pending: PendingWrites,
  patches: Patches,
  writes: ReadonlySet<Write>,
  revise: (operation: Operation) => Operation[],
  mayPassOver: boolean,
): Update {
  const { root, operations } = pending;
  const { present, rules } = root;
  const stays = ({ write }: Operation): boolean => !writes.has(write);
  const patchesOf = (some: Operation[]): Patch[] =>
    some.flatMap(({ write }) => patches.get(write) ?? []);
  const related = relatedTo(writes, operations, patches);
  const relatedPaths = (): KeyPath[] => patchesOf(related).flatMap(({ edits }) => pathsOf(edits));
  const before = relatedPaths();
  const parents = parentsOf(before);

  // A row that comes back goes behind its predecessor in `base`, which must not have left and come back since.
  const inBase = readPath(pending.base, rules);
  const returns = ({ edits }: Patch): boolean =>
    edits.some(
      ({ path, from, container }) => from === ABSENT && !container && inBase(path)[0] !== ABSENT,
    );

  let state: unknown;
  if (
    mayPassOver &&
    related.length < operations.length &&
    !patchesOf(related.filter(stays)).some(addsOrRemoves) &&
    !patchesOf(operations).some(returns)
  ) {
    // The replay lacks the unrelated operations, so only the parts that it has changed are taken from it.
    const replayed = pending.replay(related.flatMap(revise));
    const paths = [...before, ...relatedPaths(), ...parents.map(containerPath)];
    state = normalize(root, take(present, replayed, paths, rules));
    pending.operations = operations.filter(stays);
  } else {
    const revised = operations.flatMap(revise);
    state = share(present, pending.replay(revised), rules);
    pending.operations = revised.filter(stays);
  }

  const read = readPath(state, rules);
  const retracted = parents.filter((path) => isMissing(read(path)[0]));
  return (current, writeSet) => {
    writeSet.containers = retracted;
    return rebase(current, present, state, rules);
  };
}

/** The operations of some writes, and all that reach a part of the state that those do, however indirectly. */
export function relatedTo(
  writes: ReadonlySet<Write>,
  operations: readonly Operation[],
  patches: Patches,
): Operation[] {
  const reachOf = ({ write }: Operation): readonly KeyPath[] => patches.get(write)?.reach ?? [[]];
  return relatedItems(operations, reachOf, ({ write }) => writes.has(write));
}

/** All that some paths lead through, each once. */
export function parentsOf(paths: readonly KeyPath[]): KeyPath[] {
  const parents = paths.flatMap((path) => path.map((_, length) => path.slice(0, length)));
  const distinct = new Map(parents.map((path) => [JSON.stringify(path), path]));
  return [...distinct.values()].filter((path) => !path.includes(POSITION));
}
