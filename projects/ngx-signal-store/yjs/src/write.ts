import { ɵDiff, ɵobjects, ɵparts } from 'ngx-signal-store';
import type { Branch } from './branch';
import { containerId, DEFAULTS, generationOf, keyOf, Path, textOf } from './layout';
import { comparePositions, Position, positionBetween } from './position';

/** What `writeEdits` needs of a document. */
export interface Sink {
  readonly writer: number;
  root(): Branch;
  /** Sets an entry or, without a text, deletes it. */
  put(key: string, text?: string): void;
  /** An id that no other entry has. */
  newId(): string;
  encode(value: unknown, path: Path): unknown;
  /** Is told of a part whose position, or whole value, may differ in the document from what was written. */
  recheck(path: Path, what: 'moved' | 'whole'): void;
}

/** Writes a diff as entries. `target` is the value that the diff leads to. */
export function writeEdits(edits: ɵDiff, target: unknown, sink: Sink): void {
  const positions = placeParts(edits, target, sink);
  for (const [index, { path: given, to, container }] of edits.entries()) {
    const isMove = given.at(-2) === ɵparts.POSITION;
    const path = (isMove ? [...given.slice(0, -2), given.at(-1)] : given) as Path;
    // A symbol means nothing on another device.
    if (!path.every(ɵparts.isId)) continue;
    const branches = branchesTo(sink.root(), path);
    const [branch, parent] = [branches[path.length], branches.at(-2)];
    branches.forEach(
      ({ rules }, depth) =>
        rules?.sort && depth < path.length && sink.recheck(path.slice(0, depth + 1), 'moved'),
    );
    const placed = positions.get(keyOf('', path));
    if (isMove) {
      if (to !== ɵparts.ABSENT && placed && !parent?.rules?.sort) {
        sink.put(keyOf(branch.owner, [...path, ɵparts.POSITION]), textOf({ at: placed }));
      }
      continue;
    }
    const isObject = typeof to === 'object' && !!to;
    if (container) {
      sink.recheck(path, 'whole');
      // Another device may be adding to a container, so it is neither retracted nor created twice.
      // The entries inside it are kept too, since they may have arrived before that device's entry for it.
      const exists = branch.parts && ɵobjects.kindOf(branch.base) === ɵobjects.kindOf(to);
      if (!isObject || exists) continue;
    } else for (const { key } of [...(branch.tree?.descendants() ?? [])]) sink.put(key);
    const owner = parent?.owner ?? DEFAULTS;
    // The next container at this path must be able to count on from this one.
    let id = branch.entry && generationOf(branch.entry) !== undefined ? branch.entry.id : undefined;
    if (to === ɵparts.ABSENT) {
      sink.put(keyOf(owner, path), textOf({ id }));
      continue;
    }
    // A new id cuts off what other clients are writing inside the old value at the same time.
    if (container) id = containerId(owner, branch.entry);
    else if (placed || isObject) id = sink.newId();
    const inherited = branch.position?.length === 1;
    const at = placed ?? (inherited ? undefined : branch.position);
    const value = container && Array.isArray(to) ? inlineRows(edits, index, branch) : to;
    sink.put(keyOf(owner, path), textOf({ value: sink.encode(value, path), id, at }));
  }
}

/**
 * The rows to write inside the list that the edit at `index` creates. Each also gets an entry of its own,
 * but a client that identifies the rows by another field cannot use those.
 */
function inlineRows(edits: ɵDiff, index: number, { rules }: Branch): unknown[] {
  const rows: unknown[] = [];
  if (rules?.idOf && !rules.customIds) return rows;
  const { path } = edits[index];
  while (
    edits[++index]?.path.length === path.length + 1 &&
    ɵparts.startsWith(edits[index].path, path)
  ) {
    rows.push(edits[index].to);
  }
  return rows.every((row) => ɵparts.isId(ɵparts.defaultId(row))) ? rows : [];
}

/** The root, and the branch at each step of a path. */
export function branchesTo(root: Branch, path: Path): Branch[] {
  const branches = [root];
  for (const key of path) branches.push(branches[branches.length - 1].child(key));
  return branches;
}

/** The parts of a value in order. */
interface Siblings {
  readonly length: number;
  indexOf(key: unknown): number;
  keyAt(at: number): unknown;
  partAt(at: number): unknown;
}

function siblingsIn(value: unknown, branch: Branch): Siblings {
  if (Array.isArray(value)) {
    const index = branch.rows;
    return {
      length: value.length,
      indexOf: (key) => index.find(value, key),
      keyAt: (at) => index.idOf(value[at]),
      partAt: (at) => value[at],
    };
  }
  const parts = [...(ɵparts.partsOf(value, branch.rules) ?? [])];
  const indexes = new Map(parts.map(([key], at) => [key, at]));
  return {
    length: parts.length,
    indexOf: (key) => indexes.get(key) ?? -1,
    keyAt: (at) => parts[at][0],
    partAt: (at) => parts[at]?.[1],
  };
}

/** A position for each part that a diff adds or moves, by the text of its path. */
function placeParts(edits: ɵDiff, target: unknown, sink: Sink): Map<string, Position> {
  const parents = new Map<string, { path: Path; placed: Set<unknown> }>();
  for (const { path, from } of edits) {
    const parent = path.slice(0, path.at(-2) === ɵparts.POSITION ? -2 : -1) as Path;
    if (from !== ɵparts.ABSENT || !parent.every(ɵparts.isId)) continue;
    const key = keyOf('', parent);
    if (!parents.has(key)) parents.set(key, { path: parent, placed: new Set() });
    parents.get(key)?.placed.add(path.at(-1));
  }

  const positions = new Map<string, Position>();
  const split = new Map<unknown, Siblings>();
  for (const { path, placed } of parents.values()) {
    const branches = branchesTo(sink.root(), path);
    const siblingsAt = (value: unknown, depth: number): Siblings => {
      if (!split.has(value)) split.set(value, siblingsIn(value, branches[depth]));
      return split.get(value) as Siblings;
    };
    const { length, indexOf, keyAt } = path.reduce(
      (outer, key, depth) => siblingsAt(outer.partAt(outer.indexOf(key)), depth + 1),
      siblingsAt(target, 0),
    );
    const positionAt = (at: number): Position | undefined =>
      at >= 0 && at < length ? branches[path.length].child(keyAt(at)).position : undefined;
    const indexes = new Set(Array.from(placed, indexOf));
    for (const start of [...indexes].filter((at) => at === 0 || (at > 0 && !indexes.has(at - 1)))) {
      let end = start;
      while (indexes.has(end)) end++;
      let low = positionAt(start - 1);
      const high = positionAt(end);
      const hasRoom =
        (low || !start) && (high ? comparePositions(low ?? [], high) < 0 : end === length);
      for (let at = start; at < end; at++) {
        const own = [...path, keyAt(at)] as Path;
        low = positionBetween(low, high, sink.writer);
        positions.set(keyOf('', own), low);
        if (!hasRoom) sink.recheck(own, 'moved');
      }
    }
  }
  return positions;
}
