import { decode } from '../../codec/codec';
import { encodeState } from '../../codec/encode-state';
import type { PersistOptions } from '../../stores/persist-options';
import { attempt } from '../../utils/attempt';
import { SignalStoreError } from '../../utils/errors';
import type { Removed } from './defaults';
import type { Receipts } from './receipts';

/** The format that this release writes. `docs/stored-format.md` describes it. */
const FORMAT = 1;

/** When a state and its top-level keys were saved. All times are milliseconds since 1970. */
export interface Clock {
  /** The last save. Never goes back, even if the machine's clock does. */
  readonly savedAt: number;
  /** The stamp of every key that has none of its own. */
  readonly floor: number;
  /** When each recently changed key was saved. A state without keys has the one key `''`. */
  readonly stamps: readonly (readonly [string, number])[];
}

/** What a stored text holds. */
export interface Saved {
  readonly state: unknown;
  readonly version: number;
  /** Missing in text that other code wrote. */
  readonly clock?: Clock;
  /** The recent saves, which only tab sync writes and reads. */
  readonly log?: unknown;
  /** When its rows were written, which only a store that takes in server replies writes and reads. */
  readonly times?: unknown;
  readonly receipts?: Receipts;
  /** Logout leaves this text alone. */
  readonly keep?: boolean;
  readonly removed?: Removed;
}

interface Envelope extends Saved {
  readonly $signalStore: number;
  /** A custom serializer's output, in place of `state`. */
  readonly text?: string;
}

/** The clock of a state that was saved whole at `time`. */
export function clockAt(time: number): Clock {
  return { savedAt: time, floor: time, stamps: [] };
}

/** A state as text, without an envelope. */
function stringify(name: string, state: unknown, { serializer }: PersistOptions): string {
  try {
    return serializer ? serializer.stringify(state) : JSON.stringify(encodeState(name, state));
  } catch (cause) {
    if (cause instanceof SignalStoreError) throw cause;
    throw new SignalStoreError(
      'unsavable',
      name,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'The serializer threw. Leave out the value that it cannot handle with the omit option.',
      cause,
    );
  }
}

/** Makes the text to store. */
export function seal(
  name: string,
  { state, version, keep, clock, log, times, receipts, removed }: Saved,
  options: PersistOptions,
): string {
  const head = JSON.stringify({
    $signalStore: FORMAT,
    version,
    keep,
    clock,
    log,
    times,
    receipts,
    removed,
  }).slice(0, -1);
  const body = stringify(name, state, options);
  return options.serializer
    ? `${head},"text":${JSON.stringify(body)}}`
    : `${head},"state":${body}}`;
}

/** The bookkeeping of a stored text, without the cost of reading its state. */
export function headOf(text: unknown): Omit<Saved, 'state' | 'removed'> | undefined {
  return attempt(() => {
    const [head] = (text as string).split(/,\s*"(?:removed|state|text)":/, 1);
    const envelope = JSON.parse(`${head}}`) as Envelope;
    return envelope.$signalStore ? envelope : undefined;
  });
}

/** Whether a stored text says that it was saved after a time. */
export function isSavedAfter(text: unknown, time: number): boolean {
  return (headOf(text)?.clock?.savedAt ?? 0) > time;
}

/** Reads a stored text. Throws `newer-data` for that of a later release, and else anything. */
export function open(
  name: string,
  stored: string,
  { serializer, version = 0 }: PersistOptions,
): Saved {
  const text = stored.replace(/^\uFEFF/, '');
  const envelope = attempt(() => JSON.parse(text)) as Envelope | undefined;
  if (typeof envelope?.$signalStore !== 'number') {
    return { version: 0, state: attempt(() => serializer?.parse(text)) ?? JSON.parse(text) };
  }
  if (envelope.$signalStore > FORMAT || envelope.version > version) {
    throw new SignalStoreError(
      'newer-data',
      name,
      'A newer release of the app wrote the saved data, so this page will not save. Reload the page.',
    );
  }
  const { savedAt, floor, stamps } = envelope.clock as Clock;
  const numbers = [envelope.version, savedAt, floor, ...new Map(stamps).values()];
  if (numbers.every(Number.isInteger)) {
    const { state, text: body, ...head } = envelope;
    if (state !== undefined) return { ...head, state: decode(state) };
    if (serializer && body !== undefined) return { ...head, state: serializer.parse(body) };
  }
  throw new Error('The stored text is damaged, or was written with a serializer');
}
