import { isId, KeyPath } from '../diff/parts';
import { getKey } from '../utils/objects';
import type { Dating, Touch } from './stamps';

/** The kinds of change that other tabs are told of. An `open` optimistic write and a `rollback` count for nothing. */
const KINDS: readonly SavedDating['kind'][] = ['write', 'call', 'reply', 'open', 'rollback'];

/**
 * A stamp as it is saved, without values. It has no `fields` if the row was removed, and no row if it stands
 * for a change to many rows. `docs/stored-format.md` describes it.
 */
export type Packed = readonly [
  time: number,
  kind: number,
  list?: KeyPath,
  id?: unknown,
  fields?: readonly string[],
  added?: 1,
];

/** The `times` of some saved data. */
export interface PackedTimes {
  /** No data in the state is later than this, except for what the stamps name. */
  readonly floor: number;
  readonly stamps: readonly Packed[];
}

/** When a change was made that may be no write. */
export type SavedDating = Omit<Dating, 'kind'> & {
  readonly kind: Dating['kind'] | 'open' | 'rollback';
};

/** Whether a change counts. */
export function isDated<T extends SavedDating>(dating: T): dating is T & Dating {
  return dating.kind !== 'open' && dating.kind !== 'rollback';
}

/** Packs a stamp, or without a touch, the one for many rows. */
export function pack({ time, kind }: SavedDating, touch?: Touch): Packed {
  const dating = [time, KINDS.indexOf(kind)] as const;
  if (!touch) return dating;
  const { list, id, fields, added } = touch;
  if (!fields) return [...dating, list, id];
  return added
    ? [...dating, list, id, Object.keys(fields), 1]
    : [...dating, list, id, Object.keys(fields)];
}

/** The time and the kind of a packed stamp. */
export function datingOf([time, kind]: Packed): SavedDating {
  return { time, kind: KINDS[kind] };
}

/** Reads the `times` of some saved data, unless there are none or they are damaged. */
export function readTimes(times: unknown): PackedTimes | undefined {
  const stamps = getKey(times, 'stamps');
  const isSound =
    Number.isFinite(getKey(times, 'floor')) && Array.isArray(stamps) && stamps.every(isPacked);
  return isSound ? (times as PackedTimes) : undefined;
}

function isPacked(stamp: unknown): boolean {
  if (!Array.isArray(stamp)) return false;
  const [time, kind, list, id, fields = []] = stamp;
  const hasRow = Array.isArray(list) && isId(id) && Array.isArray(fields);
  return Number.isFinite(time) && !!KINDS[kind] && (stamp.length === 2 || hasRow);
}
