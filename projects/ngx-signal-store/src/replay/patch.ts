import { Dictionary, getKey, isPlain, isRecord, withPrototypeOf } from '../core/objects';

/**
 * Applies the differences between `from` and `to` to `base`. A list counts as one value. Where
 * `base` has itself moved away from `from`, `to` wins, unless `yielding` is set.
 */
export function patch(base: unknown, from: unknown, to: unknown, yielding = false): unknown {
  const parents = new Set<unknown>();
  function visit(base: unknown, from: unknown, to: unknown): unknown {
    if (Object.is(from, to)) return base;
    if (base === from || parents.has(to)) return to;
    if (!isRecord(base) || !isRecord(from) || !isRecord(to)) {
      return yielding && !Object.is(share(from, base), from) ? base : to;
    }
    const result = new Map<PropertyKey, unknown>(
      Reflect.ownKeys(base).map((key) => [key, base[key]]),
    );
    parents.add(to);
    for (const key of Object.keys({ ...from, ...to })) {
      const before = getKey(from, key);
      const after = getKey(to, key);
      if (!Object.hasOwn(to, key)) result.delete(key);
      else if (!Object.is(before, after)) result.set(key, visit(getKey(base, key), before, after));
    }
    parents.delete(to);
    return withPrototypeOf(base, Object.fromEntries(result));
  }
  return visit(base, from, to);
}

/** Gives `next` with every part that equals the same part of `previous` taken from `previous`. */
export function share<T>(previous: unknown, next: T, visited = new Set<unknown>()): T {
  if (previous === next || typeof next !== 'object' || visited.has(next)) return next;
  if (previous instanceof Date && next instanceof Date) {
    return (+previous === +next ? previous : next) as T;
  }
  visited.add(next);
  if (
    (previous instanceof Map && next instanceof Map) ||
    (previous instanceof Set && next instanceof Set)
  ) {
    const items = [...previous];
    return (share(items, [...next], visited) === items ? previous : next) as T;
  }
  const lists = Array.isArray(previous) && Array.isArray(next);
  if (!lists && !(isPlain(previous) && isPlain(next))) return next;

  const old = previous as Dictionary;
  const fresh = next as Dictionary;
  // An item that has only moved is compared with nothing, so that no two items are mixed.
  const before = new Set<unknown>(lists ? previous : []);
  const moved = new Set<unknown>(lists ? next.filter((item) => before.has(item)) : []);
  // A symbol that only `previous` has, such as the tag of Signal Forms, is no difference.
  const keys = lists ? [...next.keys()] : Reflect.ownKeys(fresh);
  const parts = keys.map((key) =>
    moved.has(fresh[key]) || moved.has(old[key])
      ? fresh[key]
      : share(getKey(old, key), fresh[key], visited),
  );
  const same =
    Object.keys(old).length === Object.keys(fresh).length &&
    keys.every((key, at) => Object.hasOwn(old, key) && Object.is(old[key], parts[at]));
  if (same) return previous as T;
  if (keys.every((key, at) => Object.is(fresh[key], parts[at]))) return next;
  return (lists ? parts : Object.fromEntries(keys.map((key, at) => [key, parts[at]]))) as T;
}
