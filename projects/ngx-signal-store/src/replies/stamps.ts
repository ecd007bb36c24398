import type { KeyPath } from '../diff/parts';
import type { Dictionary } from '../utils/objects';

/** What a change has done to one row. */
export interface Touch {
  /** The path of the list. */
  readonly list: KeyPath;
  readonly id: unknown;
  /** The values that it has written, with `ABSENT` for a field that it has removed. Without them, it has removed the row. */
  readonly fields?: Dictionary;
  /** It has removed all other fields. */
  readonly whole?: boolean;
  /** The row was not there, so the fields wait for it. */
  readonly absent?: boolean;
  readonly added?: boolean;
}

/** When a change was made, and how. */
export interface Dating {
  readonly time: number;
  /**
   * - `write`: a direct write.
   * - `call`: an optimistic write whose call has succeeded, or the reply to a write.
   * - `reply`: the reply to a read.
   * - `echo`: the fields of the reply to a patch that it did not send. Between tabs, they count as a read.
   * - `unsure`: it came without a time, and was made no later than this.
   */
  readonly kind: 'write' | 'call' | 'reply' | 'echo' | 'unsure';
}

/** A touch with its time. */
export interface Stamp extends Touch, Dating {}

/** In a stamp's `fields`: a value that another tab has written, and that has not reached this one. */
export const UNKNOWN: unique symbol = /* @__PURE__ */ Symbol();

/** Whether a stamp has written a field. */
export function names({ fields, whole }: Touch, field: string): boolean {
  return !!fields && (!!whole || Object.hasOwn(fields, field));
}

/**
 * Whether a time is only a guess. It protects a row from this tab's replies, but decides nothing
 * between tabs.
 */
export function isGuess({ kind }: Dating): boolean {
  return kind === 'unsure' || kind === 'echo';
}

/** A touch with only those of its fields that pass a test. */
export function narrowed<T extends Touch>(touch: T, test: (field: string) => boolean): T {
  const fields = Object.entries(touch.fields ?? {}).filter(([field]) => test(field));
  return { ...touch, whole: false, fields: Object.fromEntries(fields) };
}

/** The newest of a row's stamps that has written a field. */
export function lastWriteOf<T extends Touch>(stamps: readonly T[], field: string): T | undefined {
  return lastOf(stamps, (stamp) => names(stamp, field));
}

/** The newest of a row's stamps that says whether the row is there. */
export function lastPresenceOf<T extends Touch & { kind: string }>(
  stamps: readonly T[],
): T | undefined {
  const decisive = lastOf(stamps, (stamp) => !stamp.absent && !isEdit(stamp));
  return decisive && !decisive.fields ? decisive : lastOf(stamps, ({ absent }) => !absent);
}

/** An edit does not bring back a row that another tab has removed, even if it was made later. */
function isEdit({ fields, added, whole, kind }: Touch & { kind: string }): boolean {
  return !!fields && !added && !whole && kind !== 'reply';
}

/** A row's stamps with one more, oldest first, and without those that say nothing any more. */
export function withStamp(stamps: readonly Stamp[], stamp: Stamp): Stamp[] {
  const later = stamps.filter(({ time }) => time > stamp.time);
  if (later.some((other) => covers(other, stamp))) return [...stamps];
  const earlier = stamps.filter((other) => other.time <= stamp.time && !covers(stamp, other));
  return [...earlier, stamp, ...later];
}

/** Whether a later stamp says all that an earlier one does. */
function covers(later: Stamp, earlier: Stamp): boolean {
  if (later.absent && !earlier.absent) return false;
  if (isGuess(later) && later.kind !== earlier.kind) return false;
  // The reply to a call must still see what was written directly while that call was open.
  if (later.fields && later.kind === 'call' && earlier.fields && earlier.kind === 'write') {
    return false;
  }
  if (!later.fields || !earlier.fields) return !later.fields || !(later.absent || isEdit(later));
  return (
    !!later.whole ||
    (!earlier.whole && Object.keys(earlier.fields).every((key) => names(later, key)))
  );
}

function lastOf<T>(items: readonly T[], test: (item: T) => boolean): T | undefined {
  for (let at = items.length - 1; at >= 0; at--) if (test(items[at])) return items[at];
  return undefined;
}
