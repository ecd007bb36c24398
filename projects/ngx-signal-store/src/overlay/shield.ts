import type { Root } from '../core/root';
import { namedPaths, Operation, WriteSet } from '../core/write';
import { changedPaths, Diff, diff, pathsOf } from '../diff/diff';
import { ABSENT, KeyPath } from '../diff/parts';
import { PathSet } from '../diff/path-set';
import { readPath } from '../diff/read-path';
import { take } from '../diff/rebase';
import { attempt } from '../utils/attempt';

/** Makes an operation leave the state as it is at some paths, on every replay too. */
export function shield(root: Root, operation: Operation, paths: readonly KeyPath[]): void {
  const { update } = operation;
  if (!paths.length) return;
  operation.update = (state, writeSet) => {
    const next = update(state, writeSet);
    const shielded = take(next, state, paths, root.rules);
    if (shielded === next) return next;
    writeSet.incomplete = true;
    return diff(state, shielded, root.rules).length ? shielded : state;
  };
}

/**
 * The paths at which a direct write only repeats what the layers show. For example, a form writes a
 * whole row, including a title that a waiting call has changed. Rows that only a layer has added
 * are among them, since the confirmed state lacks those.
 */
export function repeatedBy(root: Root, { update }: Operation, edits: Diff): KeyPath[] {
  const { rules, tree } = root;
  const writeSet: WriteSet = {};
  const next = attempt(() => update(tree.value, writeSet)) ?? tree.value;
  const named = new PathSet(namedPaths(writeSet));
  const paths = changedPaths(tree.value, next, rules);
  const changed = new PathSet(paths);
  const added = edits.filter(
    ({ path, from, container }) => from === ABSENT && !container && changed.overlaps(path),
  );
  const read = readPath(tree.value, rules);
  const drafts = added.filter(({ path }) => Array.isArray(read(path.slice(0, -1))[0]));
  if (typeof ngDevMode === 'undefined' || ngDevMode) {
    if (drafts.length) {
      console.warn(
        `[${root.name}] Only a waiting call has added the row "${drafts[0].path.join('.')}", so a direct write to it has no effect. Edit it through the outbox.`,
      );
    }
  }
  const repeated = pathsOf(edits).filter((path) => named.overlaps(path) && !changed.overlaps(path));
  return [...repeated, ...pathsOf(drafts)];
}
