import { assemble, KeyPath, sameIdentity, sameParts, startsWith } from './parts';
import { entriesOf, getKey, isRecord } from '../utils/objects';

/** Some parts of a state, such as those that are saved. The empty path stands for the whole value. */
export interface Selection {
  readonly pick: readonly KeyPath[];
  readonly omit: readonly KeyPath[];
}

/** The selection that a store's options ask for. */
export function selectionOf({
  pick = [[]],
  omit = [],
}: {
  pick?: readonly unknown[];
  omit?: readonly unknown[];
}): Selection {
  const toPath = (given: unknown): KeyPath =>
    [given].flat().map((key) => (typeof key === 'symbol' ? key : String(key)));
  return { pick: pick.map(toPath), omit: omit.map(toPath) };
}

/** The selected parts of a state. */
export function select(state: unknown, selection: Selection): unknown {
  if (isWhole(selection) || !isRecord(state)) return state;
  return Object.fromEntries(
    keysOf(state, selection).flatMap((key) => {
      const inner = selectionAt(selection, key);
      return inner ? [[key, select(state[key], inner)]] : [];
    }),
  );
}

/** A state with its selected parts replaced. What stays the same keeps its identity. */
export function withSelected(state: unknown, saved: unknown, selection: Selection): unknown {
  if (isWhole(selection) || !isRecord(state) || !isRecord(saved)) return saved;
  const before = new Map(entriesOf(state));
  const parts = new Map(before);
  for (const key of keysOf({ ...state, ...saved }, selection)) {
    const inner = selectionAt(selection, key);
    if (!inner) continue;
    const [old, part] = [before.get(key), saved[key]];
    // What is not selected of one object, such as a user's token, does not pass to its replacement.
    const replaced = getKey(part, 'id') !== undefined && !sameIdentity(old, part);
    if (!Object.hasOwn(saved, key)) parts.delete(key);
    else parts.set(key, replaced ? part : withSelected(old, part, inner));
  }
  return sameParts(state, before, parts) ? state : assemble(state, parts);
}

/** Whether two states differ in a selected part. It compares references, and computes no diff. */
export function differIn(a: unknown, b: unknown, selection: Selection): boolean {
  return !Object.is(withSelected(a, b, selection), a);
}

/** Whether all of the part at a path is selected, or all but what is omitted inside it. */
export function isSelected(path: KeyPath, { pick, omit }: Selection): boolean {
  const leadsThere = (outer: KeyPath): boolean => startsWith(path, outer);
  return pick.some(leadsThere) && !omit.some(leadsThere);
}

/** The rest of those paths that lead through a key. The empty path leads through every key. */
export function pathsBelow(paths: readonly KeyPath[], key: unknown): KeyPath[] {
  return paths.filter((path) => (path[0] ?? key) === key).map((path) => path.slice(1));
}

/** The selection within one key, unless nothing of that key is selected. */
function selectionAt({ pick, omit }: Selection, key: PropertyKey): Selection | undefined {
  const inner = { pick: pathsBelow(pick, key), omit: pathsBelow(omit, key) };
  return inner.pick.length && inner.omit.every((path) => path.length) ? inner : undefined;
}

/** A symbol counts only if it is picked. */
function keysOf(record: object, { pick }: Selection): PropertyKey[] {
  return Reflect.ownKeys(record).filter(
    (key) => typeof key === 'string' || pick.some(([first]) => first === key),
  );
}

function isWhole({ pick, omit }: Selection): boolean {
  return !omit.length && pick.some((path) => !path.length);
}
