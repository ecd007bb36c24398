import { Dictionary, getKey, isPlain, isRecord, withPrototypeOf } from '../core/objects';

/** Applies the differences between `from` and `to` to `base`. A list counts as one value. */
export function patch(base: unknown, from: unknown, to: unknown): unknown {
  if (Object.is(from, to)) return base;
  if (base === from || !isRecord(base) || !isRecord(from) || !isRecord(to)) return to;
  const result = new Map<PropertyKey, unknown>(
    Reflect.ownKeys(base).map((key) => [key, base[key]]),
  );
  for (const key of Object.keys({ ...from, ...to })) {
    const [before, after] = [getKey(from, key), getKey(to, key)];
    if (!Object.hasOwn(to, key)) result.delete(key);
    else if (!Object.is(before, after)) result.set(key, patch(getKey(base, key), before, after));
  }
  return withPrototypeOf(base, Object.fromEntries(result));
}

/** Gives `next` with every part that equals the same part of `previous` taken from `previous`. */
export function share<T>(previous: unknown, next: T): T {
  if (previous instanceof Date && next instanceof Date)
    return (+previous === +next ? previous : next) as T;
  if (
    (previous instanceof Map && next instanceof Map) ||
    (previous instanceof Set && next instanceof Set)
  ) {
    const items = [...previous];
    return (share(items, [...next]) === items ? previous : next) as T;
  }
  const lists = Array.isArray(previous) && Array.isArray(next);
  if (previous === next || !(lists || (isPlain(previous) && isPlain(next)))) return next;
  const [old, fresh] = [previous, next] as Dictionary[];
  // A symbol that only `previous` has, such as the tag of Signal Forms, is no difference.
  const keys = lists ? [...(next as unknown[]).keys()] : Reflect.ownKeys(fresh);
  const parts = keys.map((key) => share(getKey(old, key), fresh[key]));
  const same =
    Object.keys(old).length === Object.keys(fresh).length &&
    keys.every((key, at) => Object.hasOwn(old, key) && Object.is(old[key], parts[at]));
  if (same) return previous as T;
  if (keys.every((key, at) => Object.is(fresh[key], parts[at]))) return next;
  return (lists ? parts : Object.fromEntries(keys.map((key, at) => [key, parts[at]]))) as T;
}
