import { ɵobjects } from 'ngx-signal-store';

/**
 * Copies the arrays and plain objects of a seed, which are the parts that a store freezes.
 * `structuredClone` would strip class instances of their methods, and refuse functions.
 */
export function copySeed<T>(seed: T, copies = new Map<unknown, unknown>()): T {
  if (!Array.isArray(seed) && !ɵobjects.isPlain(seed)) return seed;
  if (copies.has(seed)) return copies.get(seed) as T;
  const copy = Array.isArray(seed)
    ? seed.slice()
    : Object.setPrototypeOf({ ...seed }, Object.getPrototypeOf(seed));
  copies.set(seed, copy);
  for (const key of Object.keys(copy)) copy[key] = copySeed(copy[key], copies);
  return copy;
}
