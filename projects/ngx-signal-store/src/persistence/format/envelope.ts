import { decode } from '../../codec/codec';
import { encodeState } from '../../codec/encode-state';
import type { Clock } from '../tabs/clock';
import type { Log } from '../tabs/log';
import type { KeyPath } from '../../diff/parts';
import type { PersistOptions } from '../../stores/persist-options';
import { attempt } from '../../utils/attempt';
import { SignalStoreError } from '../../utils/errors';
import type { Removed } from './defaults';

/** The format that this release writes. `docs/stored-format.md` describes it. */
const FORMAT = 1;

/** What a stored text holds. */
export interface Saved {
  readonly state: unknown;
  readonly version: number;
  /** Missing in text that other code wrote. */
  readonly clock?: Clock;
  /** Missing in text that release 0.1.0 wrote. */
  readonly log?: Log;
  /** Logout leaves this text alone. */
  readonly keep?: boolean;
  readonly removed?: Removed;
}

interface Envelope extends Omit<Saved, 'log'> {
  readonly log?: StoredLog;
  readonly $signalStore: number;
  /** A custom serializer's output, in place of `state`. */
  readonly text?: string;
}

/** A `Log`, made compact: each save is `[writer, time, paths?, customIds?]`. */
interface StoredLog {
  readonly since: number;
  readonly saves: readonly (readonly [string, number, (readonly KeyPath[])?, 1?])[];
}

function packLog({ since, saves }: Log): StoredLog {
  return {
    since,
    saves: saves.map(({ writer, time, paths, customIds }) => {
      if (!paths) return [writer, time];
      return customIds ? [writer, time, paths, 1] : [writer, time, paths];
    }),
  };
}

/** A damaged log counts as none, since the state is whole without it. */
function unpackLog(log: StoredLog | undefined): Log | undefined {
  return attempt(() => {
    const { since, saves } = log as StoredLog;
    const sound = saves.every(
      ([, time, paths = []]) => Number.isInteger(time) && paths.every(Array.isArray),
    );
    if (!sound || !Number.isInteger(since)) return undefined;
    return {
      since,
      saves: saves.map(([writer, time, paths, custom]) => ({
        writer,
        time,
        paths,
        customIds: !!custom,
      })),
    };
  });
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
  { state, log, removed, ...rest }: Saved,
  options: PersistOptions,
): string {
  const head = JSON.stringify({
    $signalStore: FORMAT,
    ...rest,
    log: log && packLog(log),
    removed,
  }).slice(0, -1);
  const body = stringify(name, state, options);
  return options.serializer
    ? `${head},"text":${JSON.stringify(body)}}`
    : `${head},"state":${body}}`;
}

/** The bookkeeping of a stored text, without the cost of reading its state. */
export function headOf(text: unknown): Pick<Saved, 'keep' | 'log'> | undefined {
  return attempt(() => {
    const [head] = (text as string).split(/,\s*"(?:removed|state|text)":/, 1);
    const { $signalStore, keep, log } = JSON.parse(`${head}}`) as Envelope;
    return $signalStore ? { keep, log: unpackLog(log) } : undefined;
  });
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
  if (numbers.every((number) => Number.isInteger(number))) {
    const { state, text: body, log } = envelope;
    const head = { ...envelope, log: unpackLog(log) };
    if (state !== undefined) return { ...head, state: decode(state) };
    if (serializer && body !== undefined) return { ...head, state: serializer.parse(body) };
  }
  throw new Error('The stored text is damaged, or was written with a serializer');
}
