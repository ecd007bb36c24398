import { checkCopyable } from './copyable';

/** An object seen as its keys and values. */
export type Dictionary = Record<PropertyKey, unknown>;

/** How deep recursion goes into a value. Far below what overflows a stack, far above what state needs. */
export const MAX_DEPTH = 300;

/** Whether a value is an object literal, as opposed to an array or a class instance. */
export function isPlain(value: unknown): value is Dictionary {
  return !!value && (Object.getPrototypeOf(value) ?? Object.prototype) === Object.prototype;
}

/** Reads a key. A missing parent gives `undefined`, and so do inherited keys like `constructor`. */
export function getKey(parent: unknown, key: PropertyKey): unknown {
  const value = (parent as Dictionary | undefined)?.[key];
  const mayBeInherited = value && (typeof value === 'function' || key === '__proto__');
  return mayBeInherited && !Object.hasOwn(parent as object, key) ? undefined : value;
}

/**
 * Whether assigning can copy an object, which takes a fraction of the time of the spread that
 * Angular's build emits. It cannot where it would call a setter, as that of `__proto__`.
 */
export function isAssignable(value: unknown): value is Dictionary {
  // One read tells both: an own key of this name hides the prototype.
  return (value as Dictionary | undefined)?.['__proto__'] === Object.prototype;
}

/** Copies an object or an array with one key replaced. */
export function setKey(parent: unknown, key: PropertyKey, value: unknown): unknown {
  const copy = Array.isArray(parent)
    ? parent.slice()
    : isAssignable(parent) && Object.assign({}, parent);
  if (!copy || key === '__proto__') return merge(parent, { [key]: value });
  (copy as Dictionary)[key] = value;
  return copy;
}

/** Copies an object with some keys replaced. */
export function merge<T>(base: T, changes: object): T {
  if (isAssignable(base) && !Object.hasOwn(changes, '__proto__')) {
    return Object.assign({}, base, changes);
  }
  if (typeof ngDevMode === 'undefined' || ngDevMode) checkCopyable(base, changes);
  return withPrototypeOf(base, { ...(base as object), ...changes }) as T;
}

/** Gives a fresh copy the prototype of its original. */
export function withPrototypeOf<T extends object>(original: unknown, copy: T): T {
  return original && typeof original === 'object'
    ? Object.setPrototypeOf(copy, Object.getPrototypeOf(original))
    : copy;
}

/** Whether a value is an object literal or an instance of an ordinary class. */
export function isRecord(value: unknown): value is Dictionary {
  return kindOf(value) === 'Object';
}

/** The built-in type of a value, such as `Array`, `Date` or `Null`. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Copies an object with some keys taken from `source`. A key that `source` lacks is removed. */
export function copyKeys(target: unknown, source: unknown, keys: readonly PropertyKey[]): unknown {
  const entries = new Map(entriesOf(target));
  for (const key of keys) {
    if (Object.hasOwn(source ?? {}, key)) entries.set(key, getKey(source, key));
    else entries.delete(key);
  }
  return withPrototypeOf(target, Object.fromEntries(entries));
}

/** Like `Object.entries`, with symbol keys too. */
export function entriesOf(value: unknown): [PropertyKey, unknown][] {
  return Reflect.ownKeys(value ?? {}).map((key) => [key, (value as Dictionary)[key]]);
}

/** Groups items by a key, in order. `Map.groupBy` is newer than some supported browsers. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
