import { isRecord } from '../../utils/objects';
import type { KeyPath } from '../../diff/parts';
import type { Clock } from '../format/envelope';

/**
 * A tab reads before it saves, so only saves close in time can cross. Older bookkeeping decides
 * nothing and is dropped, which keeps the keys of long-gone entries out of storage.
 */
export const CROSSING_MS = 60_000;

/** The clock after a save at `now` that changes `keys`. It claims nothing of what was saved after `readAt`. */
export function tick(clock: Clock, keys: readonly string[], now: number, readAt = now): Clock {
  const savedAt = Math.max(now, clock.savedAt + 1);
  const floor = Math.max(clock.floor, Math.min(readAt, savedAt) - CROSSING_MS);
  const stamps = new Map(clock.stamps);
  for (const key of keys) stamps.set(key, savedAt);
  return { savedAt, floor, stamps: [...stamps].filter(([, time]) => time > floor) };
}

/** Looks up the stamp of each key. */
export function stampsOf({ stamps, floor }: Clock): (key: string) => number {
  const byKey = new Map(stamps);
  return (key) => byKey.get(key) ?? floor;
}

/** The later of two clocks in every respect. */
export function latest(a: Clock, b: Clock): Clock {
  const inA = stampsOf(a);
  const inB = stampsOf(b);
  return {
    savedAt: Math.max(a.savedAt, b.savedAt),
    floor: Math.max(a.floor, b.floor),
    stamps: [...new Map([...a.stamps, ...b.stamps]).keys()].map((key) => [
      key,
      Math.max(inA(key), inB(key)),
    ]),
  };
}

/** The keys with a stamp that some paths lead through, in two states. */
export function stampedKeys(a: unknown, b: unknown, paths: readonly KeyPath[]): string[] {
  if (!isRecord(a) || !isRecord(b)) return paths.length ? [''] : [];
  const firsts = new Set(paths.map(([key]) => key));
  return Object.keys({ ...a, ...b }).filter((key) => firsts.has(key) || firsts.has(undefined));
}
