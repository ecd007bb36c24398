import { getKey, isRecord, withPrototypeOf } from '../../utils/objects';

/** The keys of the defaults that a state lacks: `true` at each, nested like the state. */
export type Removed = { [key: string]: true | Removed };

/** Finds the default keys that were removed, so that loading does not take them for new ones. */
export function findRemoved(state: unknown, defaults: unknown): Removed | undefined {
  if (state === defaults || !isRecord(state) || !isRecord(defaults)) return undefined;
  const entries = Object.keys(defaults)
    .map((key) => [key, !Object.hasOwn(state, key) || findRemoved(state[key], defaults[key])])
    .filter(([, removed]) => removed);
  return entries.length ? Object.fromEntries(entries) : undefined;
}

/** Adds to `saved` the keys that are new in `defaults`, at any depth. Top-level ones come from `fallback`. */
export function fillDefaults(
  saved: unknown,
  defaults: unknown,
  removed: unknown,
  fallback = defaults,
): unknown {
  if (!isRecord(saved) || !isRecord(fallback)) return saved;
  const filled = Object.fromEntries([
    ...Reflect.ownKeys(fallback).flatMap((key) =>
      getKey(removed, key) === true ? [] : [[key, fallback[key]]],
    ),
    ...Object.keys(saved).map((key) => [
      key,
      fillDefaults(saved[key], getKey(defaults, key), getKey(removed, key)),
    ]),
  ]);
  return withPrototypeOf(fallback, filled);
}
