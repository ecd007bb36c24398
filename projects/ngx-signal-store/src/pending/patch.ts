import { editsOf } from '../core/edits';
import type { Commit } from '../core/root';
import { namedPaths, Operation, Write, WriteSet } from '../core/write';
import type { Diff } from '../diff/diff';
import { ABSENT, KeyPath, POSITION } from '../diff/parts';

/** What a pending operation did when it last ran. */
export interface Patch {
  readonly operation: Operation;
  readonly edits: Diff;
  /** The parts of the state that it reads or writes. Operations that reach no part in common can run in any order. */
  readonly reach: readonly KeyPath[];
}

/** The patch of an operation that has just run. */
export function patchOf(commit: Commit): Patch {
  const [operation] = commit.operations;
  const edits = editsOf(commit);
  const edited = edits
    .filter(({ container }) => !container)
    .map(({ path }) => path.filter((key) => key !== POSITION));
  return {
    operation,
    edits,
    reach: operation.amendment ? [[]] : [...namedPaths(operation.writeSet), ...edited],
  };
}

/** Runs in the place of a write that is left out. Features know it by the same `Write` object. */
export function noOpFor(write: Write): Operation {
  return { write, update: (state) => state, writeSet: {} };
}

/**
 * Whether a patch adds or removes a part. The position of such a part depends on every earlier
 * operation.
 */
export function addsOrRemoves({ edits }: Patch): boolean {
  return edits.some(
    ({ path, from, to }) => (from === ABSENT || to === ABSENT) && path.at(-2) !== POSITION,
  );
}

/** Points a patch at a row's new id. `rename` names the new id and then the old. */
export function renamed(patch: Patch, rename: WriteSet): Patch {
  const [other, old] = namedPaths(rename);
  if (!old) return patch;
  const depth = old.length - 1;
  const follow = (path: KeyPath): KeyPath =>
    path.map((key, at) => (at >= depth && key === old[depth] ? other[depth] : key));
  return { ...patch, edits: patch.edits.map((edit) => ({ ...edit, path: follow(edit.path) })) };
}
