import { isId, KeyPath, sameIdentity } from '../../diff/parts';
import { noteSplices, removedBy, Splice, splicesBetween } from '../../diff/splices';
import { Dictionary, isPlain, isRecord } from '../../utils/objects';

/**
 * Deletes a key, sets one, or splices a list. A path names rows by position, so it can be followed
 * without knowing their ids. That works since a journal's entries have one order for all tabs.
 */
export type Change =
  | readonly [path: KeyPath]
  | readonly [path: KeyPath, value: unknown]
  | readonly [path: KeyPath, at: number, removed: number, items: readonly unknown[]];

/** How one value was made from another. */
export interface Patch {
  readonly changes: Change[];
  /** The values that the changes remove or replace. */
  readonly dropped: unknown[];
  /** Sets each container that was copied without a change. Something in it may have been changed in place. */
  readonly copies: Change[];
}

/** Compares two values that are at `path`. What they share by reference is not looked into. */
export function patchBetween(from: unknown, to: unknown, path: KeyPath = []): Patch {
  const { changes, dropped, copies }: Patch = { changes: [], dropped: [], copies: [] };

  function visit(from: unknown, to: unknown, path: KeyPath): void {
    const found = changes.length + copies.length;
    if (Array.isArray(from) && Array.isArray(to)) visitList(from, to, path);
    else if (isRecord(from) && hasFields(to) && sameIdentity(from, to)) {
      visitKeys(new Map(Object.entries(from)), new Map(Object.entries(to)), path);
    } else if (isKeyedAlike(from, to)) {
      visitKeys(new Map(from.entries()), new Map((to as typeof from).entries()), path);
    } else {
      changes.push([path, to]);
      dropped.push(from);
    }
    if (changes.length + copies.length === found) copies.push([path, to]);
  }

  function visitList(from: unknown[], to: unknown[], path: KeyPath): void {
    const splices = splicesBetween(from, to);
    for (const [index, rows] of removedBy(splices, from).entries()) {
      const { at, removed, added } = splices[index];
      if (removed !== added) {
        changes.push([path, at, removed, to.slice(at, at + added)]);
        dropped.push(rows);
        continue;
      }
      for (const [next, row] of rows.entries()) {
        if (!Object.is(row, to[at + next])) visit(row, to[at + next], [...path, at + next]);
      }
    }
  }

  function visitKeys(from: Map<unknown, unknown>, to: Map<unknown, unknown>, path: KeyPath): void {
    for (const [key, part] of from) {
      if (to.has(key)) continue;
      changes.push([[...path, key]]);
      dropped.push(part);
    }
    for (const [key, part] of to) {
      if (!from.has(key)) changes.push([[...path, key], part]);
      else if (!Object.is(from.get(key), part)) visit(from.get(key), part, [...path, key]);
    }
  }

  if (!Object.is(from, to)) visit(from, to, path);
  return { changes, dropped, copies };
}

/** Whether the codec saves a value field by field. */
function hasFields(value: unknown): value is Dictionary {
  return isPlain(value) || (isRecord(value) && !('toJSON' in value) && !!Object.keys(value).length);
}

/** Whether deleting and setting keys turns one Map or Set into another, in the right order. */
function isKeyedAlike(from: unknown, to: unknown): from is Map<unknown, unknown> | Set<unknown> {
  const isSet = from instanceof Set && to instanceof Set;
  if (!isSet && !(from instanceof Map && to instanceof Map)) return false;
  const [before, after] = [[...from.keys()], [...to.keys()]];
  const kept = before.filter((key) => to.has(key));
  return before.every(isId) && after.every(isId) && kept.every((key, at) => key === after[at]);
}

type Container = unknown[] | Map<unknown, unknown> | Set<unknown> | Dictionary;

/** A copy of a record with some changes made. Each container is copied once. Throws if a change does not fit. */
export function patched<T extends object>(record: T, changes: Iterable<Change>): T {
  /** The original of each copy. */
  const originals = new Map<unknown, unknown>();
  const own = (value: unknown): Container => {
    if (originals.has(value)) return value as Container;
    const copy = copyOf(value);
    originals.set(copy, value);
    return copy;
  };
  const root = own(record);
  /** How each list was changed, if all its changes were in one place. */
  const only = new Map<unknown, Splice | undefined>();
  const note = (list: Container, at: unknown, removed = 1, added = 1): void => {
    if (!Array.isArray(list)) return;
    const last = only.get(list);
    const isSameRow = last && last.at === at && [last.added, removed, added].every((n) => n === 1);
    if (!isSameRow) {
      only.set(list, only.has(list) ? undefined : { at: at as number, removed, added });
    }
  };
  for (const change of changes) {
    const [path] = change;
    const depth = change.length === 4 ? path.length : path.length - 1;
    let parent = root;
    for (let at = 0; at < depth; at++) {
      const child = own(partOf(parent, path[at]));
      setPart(parent, path[at], child);
      note(parent, path[at]);
      parent = child;
    }
    if (change.length === 4) splice(parent, change[1], change[2], change[3]);
    else if (change.length === 2 && depth >= 0) setPart(parent, path[depth], change[1]);
    else if (change.length === 1) deletePart(parent, path[depth]);
    else refuse();
    if (change.length === 4) note(parent, change[1], change[2], change[3].length);
    else note(parent, path[depth]);
  }
  for (const [list, splice] of only as Map<[], Splice | undefined>) {
    const original = originals.get(list) as [];
    noteSplices(original, list, splice ? [splice] : splicesBetween(original, list));
  }
  return root as T;
}

function copyOf(value: unknown): Container {
  if (Array.isArray(value)) return [...value];
  if (value instanceof Map) return new Map(value);
  if (value instanceof Set) return new Set(value);
  return isRecord(value) ? { ...value } : refuse();
}

function partOf(parent: Container, key: unknown): unknown {
  if (parent instanceof Map) return parent.get(key);
  return Object.hasOwn(parent, key as string) ? (parent as Dictionary)[key as string] : refuse();
}

function setPart(parent: Container, key: unknown, value: unknown): void {
  if (parent instanceof Map) parent.set(key, value);
  else if (parent instanceof Set) parent.add(key);
  else if (Array.isArray(parent)) splice(parent, key as number, 1, [value]);
  else if (key !== '__proto__') parent[key as string] = value;
  else Object.defineProperty(parent, key, { value, enumerable: true, configurable: true });
}

function deletePart(parent: Container, key: unknown): void {
  if (parent instanceof Map || parent instanceof Set) parent.delete(key);
  else if (Array.isArray(parent)) refuse();
  else delete parent[key as string];
}

function splice(list: Container, at: number, removed: number, items: readonly unknown[]): void {
  if (!Array.isArray(list) || !Array.isArray(items)) return refuse();
  if (![at, removed, list.length - at - removed].every((n) => Number.isInteger(n) && n >= 0)) {
    refuse();
  }
  if (removed === 1 && items.length === 1) list[at] = items[0];
  // A call takes only so many arguments.
  else if (items.length < 10_000) list.splice(at, removed, ...items);
  else for (const item of items.concat(list.splice(at).slice(removed))) list.push(item);
}

function refuse(): never {
  throw new Error('A change does not fit the value before it');
}
