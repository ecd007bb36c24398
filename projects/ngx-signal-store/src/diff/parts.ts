import { entriesOf, getKey, isPlain, isRecord, kindOf, withPrototypeOf } from '../utils/objects';
import type { Rules } from './rules';

/** The parts of a value, in order: an object's or a Map's by key, a Set's by member, a list's by id. */
export type Parts = Map<unknown, unknown>;

/**
 * The keys that lead to a part. `[...list, POSITION, id]` stands for the position of a row, and
 * `[...container, POSITION]` for whether a container is there at all, whatever is in it.
 */
export type KeyPath = readonly unknown[];

/** See `KeyPath`. No part has this key. */
export const POSITION = null;

/** The path that stands for whether the container at a path is there. */
export function containerPath(path: KeyPath): KeyPath {
  return [...path, POSITION];
}

/** Whether a path leads to a part, or into it. */
export function startsWith(path: KeyPath, part: KeyPath): boolean {
  return part.every((key, at) => key === path[at]);
}

/** Stands for a part that is not there. */
export const ABSENT: unique symbol = /* @__PURE__ */ Symbol();

/** Whether a place is still to be filled. */
export function isMissing(value: unknown): boolean {
  return value === ABSENT || value === undefined || value === null;
}

/** One of some parts, or `ABSENT`. */
export function partIn(parts: Parts | undefined, key: unknown): unknown {
  return parts?.has(key) ? parts.get(key) : ABSENT;
}

/** An empty value of the same kind, if a value has parts. */
export function emptyLike(value: unknown, rules: Rules | undefined): unknown {
  return !rules?.atomic && partsOf(value, rules) && assemble(value, new Map());
}

/** Whether a value is a container with nothing in it. */
export function isEmpty(value: unknown, rules?: Rules): boolean {
  return partsOf(value, rules)?.size === 0;
}

/** The key of the part that a path leads through at some depth, or whose position it stands for. */
export function partAt(path: KeyPath, depth: number): unknown {
  return path[depth] ?? path[depth + 1];
}

/** Whether a value can identify a part. Only such keys mean the same in every tab. */
export function isId(value: unknown): value is string | number {
  return typeof value === 'string' || Number.isFinite(value);
}

/** The id of a row in a list that no `EntityStore` manages. */
export function defaultId(row: unknown): unknown {
  return isPlain(row) && row['id'];
}

/** Splits a value into its parts, unless it counts as one value. */
export function partsOf(value: unknown, rules: Rules | undefined): Parts | undefined {
  if (isPlain(value) || (rules?.byKey && isRecord(value))) {
    return new Map(entriesOf(value).filter((entry) => !isTag(entry)));
  }
  const parts: Parts = new Map();
  const add = (key: unknown, part: unknown): boolean =>
    isId(key) && !parts.has(key) && !!parts.set(key, part);
  if (Array.isArray(value)) {
    const idOf = rules?.idOf ?? defaultId;
    for (const row of value) if (!add(idOf(row), row)) return undefined;
  } else if (value instanceof Map || value instanceof Set) {
    for (const [key, part] of value.entries()) if (!add(key, part)) return undefined;
  } else return undefined;
  return parts;
}

/** The parts of two values, if the second is a version of the first and not a replacement. */
export function pairOf(
  a: unknown,
  b: unknown,
  rules: Rules | undefined,
): [Parts, Parts] | undefined {
  if (typeof a !== 'object' || kindOf(a) !== kindOf(b) || rules?.atomic) return undefined;
  if (!rules?.byKey && !sameIdentity(a, b)) return undefined;
  const first = partsOf(a, rules);
  const second = first && partsOf(b, rules);
  return second && [first as Parts, second];
}

/** Whether two values have the same own `id`, or none. */
export function sameIdentity(a: unknown, b: unknown): boolean {
  const ids = [getKey(a, 'id'), getKey(b, 'id')];
  return ids[0] === ids[1] || !ids.some(isId);
}

/** Makes a value of the same kind as `original` from parts. */
export function assemble(original: unknown, parts: Parts): unknown {
  if (Array.isArray(original)) return [...parts.values()];
  if (original instanceof Map) return parts;
  if (original instanceof Set) return new Set(parts.keys());
  const entries = [...parts, ...entriesOf(original).filter(isTag)];
  return withPrototypeOf(original, Object.fromEntries(entries));
}

/** Whether `value` would be the same with either set of parts. An object's key order does not count. */
export function sameParts(value: unknown, a: Parts, b: Parts): boolean {
  if (a.size !== b.size) return false;
  const order = isRecord(value) ? undefined : a.keys();
  for (const [key, part] of b) {
    const present = order ? order.next().value === key : a.has(key);
    if (!present || !Object.is(a.get(key), part)) return false;
  }
  return true;
}

/** Signal Forms tags the objects in an array with a symbol under a symbol. That is not data. */
function isTag([key, value]: [PropertyKey, unknown]): boolean {
  return typeof key === 'symbol' && typeof value === 'symbol';
}
