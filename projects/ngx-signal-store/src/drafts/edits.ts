import { changedPaths, containersAmong } from '../diff/diff';
import { ABSENT, containerPath, isMissing, KeyPath, POSITION } from '../diff/parts';
import { PathSet } from '../diff/path-set';
import { readPath } from '../diff/read-path';
import { take } from '../diff/rebase';
import type { Rules } from '../diff/rules';
import { share } from '../diff/share';
import { groupBy } from '../utils/objects';

/** The values that a draft is compared with. They differ while an optimistic write or a call is open. */
export interface SourceValues {
  readonly shown: unknown;
  readonly confirmed: unknown;
  readonly rules: Rules;
}

/** One part of a draft that the user has edited. */
export interface EditedPart {
  readonly path: KeyPath;
  /**
   * The draft's value when the part was edited. The edit is read from there, so it survives if its
   * parent is removed and comes back.
   */
  readonly whole: unknown;
}

/** A draft at one moment. `value` is `base` with the edits on top. */
export interface Edited {
  /** What the source shows or, while it is missing, what it last showed. */
  readonly base: unknown;
  readonly edits: readonly EditedPart[];
  readonly value: unknown;
}

/** A draft without edits. */
export function unedited(value: unknown): Edited {
  return { base: value, edits: [], value };
}

/** Any value, with some edits on top. */
export function withEdits(value: unknown, edits: readonly EditedPart[], rules: Rules): unknown {
  for (const [whole, some] of groupBy(edits, ({ whole }) => whole)) {
    value = take(value, whole, editedPaths(some), rules);
  }
  return value;
}

/** A draft after the user has written `value` to it. The `containers` are those that the write has filled by key. */
export function afterWrite(
  draft: Edited,
  value: unknown,
  source: SourceValues,
  containers: readonly KeyPath[] = [],
): Edited {
  const { base, edits } = draft;
  const { rules } = source;
  if (Object.is(value, draft.value)) return draft;
  // What is typed before the source has loaded must merge with it.
  const listed = [
    ...containers,
    ...containersAmong(editedPaths(edits)),
    ...(isMissing(base) ? [[]] : []),
  ];
  const [read, readBase] = [value, base].map((whole) => readPath(whole, rules));
  const differing = changedPaths(base, value, rules, listed).filter(
    (path) => !hasValue(path) || !isSame(readBase(path)[0], ...read(path)),
  );
  const written = new PathSet(changedPaths(draft.value, value, rules));
  const known = new Set(differing.map(keyOf));
  const earlier = edits.flatMap((edit) => {
    const { path } = edit;
    if (known.has(keyOf(path))) return [];
    const isWritten = written.overlaps(path);
    if (!isVisible(path, read)) return isWritten ? [] : edit;
    // The order of a list is that of its latest value.
    return isWritten || !hasValue(path) ? { path, whole: value } : edit;
  });
  const current = differing.map((path) => ({ path, whole: value }));
  return { base, edits: [...current, ...unfinished(earlier, source)], value };
}

/** A draft after its source has changed. */
export function afterChange(draft: Edited, source: SourceValues): Edited {
  const { shown, rules } = source;
  const base = isMissing(shown) && !isMissing(draft.base) ? draft.base : shown;
  const edits = unfinished(draft.edits, source);
  if (!edits.length) return unedited(shown);
  return { base, edits, value: share(draft.value, withEdits(base, edits, rules), rules) };
}

/** Whether two parts have the same data. One that is `undefined` comes back from a server as absent. */
export function isSame(a: unknown, b: unknown, rules?: Rules): boolean {
  const [first, second] = [a, b].map((part) => (part === ABSENT ? undefined : part));
  return Object.is(share(first, second, rules), first);
}

/** Whether a path leads to a part, and does not stand for a position or for a container's presence. */
export function hasValue(path: KeyPath): boolean {
  return !path.includes(POSITION);
}

/** A text that only equal paths have. */
export function keyOf(path: KeyPath): string {
  return JSON.stringify(path);
}

/** An edit ends when both of the source's values have it. */
function unfinished(
  edits: readonly EditedPart[],
  { shown, confirmed, rules }: SourceValues,
): EditedPart[] {
  const lacking = [...new Set([shown, confirmed])].flatMap((value) =>
    lackedBy(value, edits, rules),
  );
  return [...new Set(lacking)];
}

function lackedBy(value: unknown, edits: readonly EditedPart[], rules: Rules): EditedPart[] {
  const read = readPath(value, rules);
  return [...groupBy(edits, ({ whole }) => whole)].flatMap(([whole, some]) => {
    const readOwn = readPath(whole, rules);
    // The moves in one list make one order, and so end together.
    const units = groupBy(some, ({ path }) =>
      keyOf(hasValue(path) ? path : containerPath(parentOf(path))),
    );
    const isLacking = (unit: EditedPart[]): boolean => {
      const [{ path }] = unit;
      if (hasValue(path)) return !isSame(read(path)[0], ...readOwn(path));
      if (isVisible(path, readOwn) && !isVisible(path, read)) return true;
      return !isSame(value, withEdits(value, unit, rules), rules);
    };
    return [...units.values()].filter(isLacking).flat();
  });
}

function isVisible(path: KeyPath, read: ReturnType<typeof readPath>): boolean {
  return !path.length || !isMissing(read(parentOf(path))[0]);
}

/** The container that holds a part or a position, or whose presence a path stands for. */
function parentOf(path: KeyPath): KeyPath {
  return path.slice(0, path.indexOf(POSITION));
}

function editedPaths(edits: readonly EditedPart[]): KeyPath[] {
  return edits.map(({ path }) => path);
}
