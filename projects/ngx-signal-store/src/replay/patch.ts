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
  const old = previous as Dictionary;
  const entries = Object.entries(next as object).map(([key, value]) => [
    key,
    share(getKey(old, key), value),
  ]);
  const same =
    entries.length === Object.keys(old).length &&
    entries.every(([key, value]) => Object.hasOwn(old, key) && Object.is(old[key], value));
  return (
    same ? old : lists ? entries.map(([, value]) => value) : Object.fromEntries(entries)
  ) as T;
}
