import { editsOf } from '../core/edits';
import type { Commit } from '../core/root';
import type { Step, WriteSet } from '../core/write';
import { Diff, pathsOf } from '../diff/diff';
import { ABSENT, KeyPath, POSITION } from '../diff/parts';

/** What a pending step did when it last ran. */
export interface Patch {
  readonly step: Step;
  readonly edits: Diff;
  /** The parts of the state that it reads or writes. Steps that reach no part in common can run in any order. */
  readonly reach: readonly KeyPath[];
}

/** The patch of a step that has just run. */
export function patchOf(commit: Commit): Patch {
  const [step] = commit.steps;
  const edits = editsOf(commit);
  const edited = edits
    .filter(({ container }) => !container)
    .map(({ path }) => path.filter((key) => key !== POSITION));
  return {
    step,
    edits,
    reach: step.amendment ? [[]] : [...namedPaths(step.writeSet, []), ...edited],
  };
}

function namedPaths({ axis, named, inner, incomplete }: WriteSet, path: KeyPath): KeyPath[] {
  // A lens reads all of its parent.
  if (!axis || axis.transient || !named || incomplete) return [path];
  return named.flatMap((key) => (inner ? namedPaths(inner, [...path, key]) : [[...path, key]]));
}

/** Whether a patch adds or removes a part. Where that part is depends on every step before it. */
export function addsOrRemoves({ edits }: Patch): boolean {
  return edits.some(
    ({ path, from, to }) => (from === ABSENT || to === ABSENT) && path.at(-2) !== POSITION,
  );
}

/** Points a patch at a row's new id. `rename` removes the row under its old id, and writes it under the new. */
export function renamed(patch: Patch, rename: Diff): Patch {
  const [old, other] = pathsOf(rename).filter((path) => path.at(-2) !== POSITION);
  if (!other) return patch;
  const depth = old.length - 1;
  const follow = (path: KeyPath): KeyPath =>
    path.map((key, at) => (at >= depth && key === old[depth] ? other[depth] : key));
  return { ...patch, edits: patch.edits.map((edit) => ({ ...edit, path: follow(edit.path) })) };
}
