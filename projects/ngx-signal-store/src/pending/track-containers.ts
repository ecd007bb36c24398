import { CAUSES } from '../core/cause';
import { containersOf, writtenWhole } from '../core/containers';
import { editsOf } from '../core/edits';
import { addHooks, Commit } from '../core/root';
import type { Write } from '../core/write';
import { KeyPath, startsWith } from '../diff/parts';
import type { Cursor } from './cursor';

/** Keeps a cursor's `containers` up to date. A copy that others write to needs them, to merge what both sides fill. */
export function trackContainers(cursor: Cursor): void {
  const { scope, lifetime } = cursor;
  /** The containers that each optimistic write has replaced or removed. */
  const endedBy = new WeakMap<Write, KeyPath[]>();
  /** The write that has added each of the containers. */
  const creators = new WeakMap<KeyPath, Write>();

  function run(commit: Commit): void {
    const { path } = scope;
    const [operation] = commit.operations;
    const { write } = operation;
    const { isReplay } = CAUSES[write.cause];
    // On a replay, the containers that the write had ended count again. If it still ends them, that
    // is found below.
    const ended = !commit.branch && endedBy.get(write);
    if (ended) cursor.containers = cursor.containers.concat(ended);
    const found = containersOf(commit, path);
    const edits = found.length || cursor.containers.length ? editsOf(commit, scope) : [];
    if (!edits.length) return;
    // What is written whole, or removed, is no longer a container that merges.
    const replaced = [
      ...edits.filter(({ container }) => !container).map((edit) => [...path, ...edit.path]),
      ...writtenWhole(operation),
    ];
    // On the confirmed state, a write cannot end a container that a later, still open write has
    // created.
    const isLater = (inner: KeyPath): unknown =>
      commit.branch && cursor.layers?.open.has(creators.get(inner) as Write);
    const ends = (inner: KeyPath): boolean =>
      !isReplay &&
      !isLater(inner) &&
      replaced.some((outer) => startsWith([...path, ...inner], outer));
    if (cursor.layers?.open.has(write)) endedBy.set(write, cursor.containers.filter(ends));
    for (const inner of found) creators.set(inner, write);
    cursor.containers = cursor.containers.filter((inner) => !ends(inner)).concat(found);
  }

  addHooks(scope.place.root, { run }, lifetime);
}
