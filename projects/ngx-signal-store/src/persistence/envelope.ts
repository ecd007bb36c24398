import { decode } from '../codec/codec';
import { encodeState } from '../codec/encode-state';
import { attempt } from '../core/attempt';
import { SignalStoreError } from '../core/errors';
import type { Clock } from './clock';
import type { Removed } from './defaults';
import type { PersistOptions } from './options';

/** The format that this release writes. `docs/stored-format.md` describes it. */
const FORMAT = 1;

/** What a stored text holds. */
export interface Saved {
  readonly state: unknown;
  readonly version: number;
  /** Missing in text that other code wrote. */
  readonly clock?: Clock;
  readonly removed?: Removed;
}

interface Envelope extends Saved {
  readonly $signalStore: number;
  /** A custom serializer's output, in place of `state`. */
  readonly text?: string;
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
      'Cannot serialize the state. Omit what is in the way.',
      cause,
    );
  }
}

/** Makes the text to store. */
export function seal(name: string, { state, ...rest }: Saved, options: PersistOptions): string {
  const head = JSON.stringify({ $signalStore: FORMAT, ...rest }).slice(0, -1);
  const body = stringify(name, state, options);
  return options.serializer
    ? `${head},"text":${JSON.stringify(body)}}`
    : `${head},"state":${body}}`;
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
      'Not saving over the data of a newer release. Reload the page.',
    );
  }
  const { savedAt, floor, stamps } = envelope.clock as Clock;
  const numbers = [envelope.version, savedAt, floor, ...new Map(stamps).values()];
  if (numbers.every((number) => Number.isInteger(number))) {
    if ('state' in envelope) return { ...envelope, state: decode(envelope.state) };
    const { text: body } = envelope as Envelope;
    if (serializer && body !== undefined) {
      return { ...(envelope as Envelope), state: serializer.parse(body) };
    }
  }
  throw new Error('The envelope is damaged, or needs a serializer');
}
