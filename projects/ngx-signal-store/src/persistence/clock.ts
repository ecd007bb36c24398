import { getKey, isRecord } from '../core/objects';

/** When a state and its keys were saved. All times are milliseconds since 1970. */
export interface Clock {
  /** The last save. Never goes back, even if the machine's clock does. */
  readonly savedAt: number;
  /** The stamp of every key that has none of its own. */
  readonly floor: number;
  /** When each recently changed top-level key was saved. */
  readonly stamps: readonly (readonly [string, number])[];
}

/**
 * A tab reads before it saves, so only saves close in time can cross. Older stamps decide
 * nothing and are dropped, which keeps the keys of long-gone entries out of storage.
 */
const CROSSING_MS = 60_000;

/** The clock of a store that knows of nothing after `time`. */
export function clockAt(time: number): Clock {
  return { savedAt: time, floor: time, stamps: [] };
}

/** A time later than all on the clock. */
export function nextTime(clock: Clock): number {
  return Math.max(Date.now(), clock.savedAt + 1);
}

/** The clock after a save that changes `keys`. */
export function tick(clock: Clock, keys: string[]): Clock {
  const savedAt = nextTime(clock);
  const floor = Math.max(clock.floor, savedAt - CROSSING_MS);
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

/** Splits two states into the parts that have a stamp each: their keys, or else the whole, as `''`. */
export function partsOf(a: unknown, b: unknown): [key: string, inA: unknown, inB: unknown][] {
  if (!isRecord(a) || !isRecord(b)) return [['', a, b]];
  return Object.keys({ ...a, ...b }).map((key) => [key, getKey(a, key), getKey(b, key)]);
}
