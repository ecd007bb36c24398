import { ɵABSENT, ɵDiff, ɵisId, ɵpartsOf, ɵPOSITION } from 'ngx-signal-store';
import type { Branch } from './branch';
import { DEFAULTS, keyOf, Path, textOf } from './layout';
import { comparePositions, Position, positionBetween } from './position';

/** What `writeEdits` needs of a document. */
export interface Sink {
  readonly writer: number;
  /** Sets an entry or, without a text, deletes it. */
  put(key: string, text?: string): void;
  /** An id that no other entry has. */
  newId(): string;
  encode(value: unknown, path: Path): unknown;
  /** Is told of a list whose order in the document may differ from the one that was written. */
  checkOrder(path: Path): void;
}

/** Writes a diff as entries. `target` is the value that the diff leads to. */
export function writeEdits(edits: ɵDiff, root: Branch, target: unknown, sink: Sink): void {
  const positions = placeParts(edits, root, target, sink);
  for (const { path: given, to } of edits) {
    const isMove = given.at(-2) === ɵPOSITION;
    const path = (isMove ? [...given.slice(0, -2), given.at(-1)] : given) as Path;
    // A symbol means nothing on another device.
    if (!path.every(ɵisId)) continue;
    const branches = branchesTo(root, path);
    branches.forEach(({ rules }, depth) => rules?.sort && sink.checkOrder(path.slice(0, depth)));
    const [branch, parent] = [branches[path.length], branches.at(-2)];
    const placed = positions.get(keyOf('', path));
    if (isMove) {
      if (to !== ɵABSENT && placed && !parent?.rules?.sort) {
        sink.put(keyOf(branch.owner, [...path, ɵPOSITION]), textOf({ at: placed }));
      }
      continue;
    }
    for (const { key } of [...(branch.tree?.descendants() ?? [])]) sink.put(key);
    const owner = parent?.owner ?? DEFAULTS;
    if (to === ɵABSENT) {
      sink.put(keyOf(owner, path), textOf({}));
      continue;
    }
    // A new id cuts off what other clients are writing inside the old value at the same time.
    const id = placed || (typeof to === 'object' && to) ? sink.newId() : undefined;
    const inherited = branch.position?.length === 1;
    const at = placed ?? (inherited ? undefined : branch.position);
    sink.put(keyOf(owner, path), textOf({ value: sink.encode(to, path), id, at }));
  }
}

/** The root, and the branch at each step of a path. */
function branchesTo(root: Branch, path: Path): Branch[] {
  const branches = [root];
  for (const key of path) branches.push(branches[branches.length - 1].child(key));
  return branches;
}

/** A position for each part that a diff adds or moves, by the text of its path. */
function placeParts(
  edits: ɵDiff,
  root: Branch,
  target: unknown,
  sink: Sink,
): Map<string, Position> {
  const parents = new Map<string, { path: Path; placed: Set<unknown> }>();
  for (const { path, from } of edits) {
    const parent = path.slice(0, path.at(-2) === ɵPOSITION ? -2 : -1) as Path;
    if (from !== ɵABSENT || !parent.every(ɵisId)) continue;
    const key = keyOf('', parent);
    if (!parents.has(key)) parents.set(key, { path: parent, placed: new Set() });
    parents.get(key)?.placed.add(path.at(-1));
  }

  const positions = new Map<string, Position>();
  const split = new Map<unknown, Map<unknown, unknown> | undefined>();
  for (const { path, placed } of parents.values()) {
    const branches = branchesTo(root, path);
    const partsAt = (value: unknown, depth: number): Map<unknown, unknown> | undefined => {
      if (!split.has(value)) split.set(value, ɵpartsOf(value, branches[depth].rules));
      return split.get(value);
    };
    const value = path.reduce(
      (parent: unknown, key, depth) => partsAt(parent, depth)?.get(key),
      target,
    );
    const keys = [...(partsAt(value, path.length)?.keys() ?? [])];
    const positionAt = (at: number): Position | undefined =>
      at in keys ? branches[path.length].child(keys[at]).position : undefined;
    for (let start = 0; start < keys.length; start++) {
      if (!placed.has(keys[start])) continue;
      let end = start;
      while (placed.has(keys[end])) end++;
      let low = positionAt(start - 1);
      const high = positionAt(end);
      const hasRoom =
        (low || !start) && (high ? comparePositions(low ?? [], high) < 0 : end === keys.length);
      if (!hasRoom) sink.checkOrder(path);
      for (; start < end; start++) {
        low = positionBetween(low, high, sink.writer);
        positions.set(keyOf('', [...path, keys[start]] as Path), low);
      }
    }
  }
  return positions;
}
