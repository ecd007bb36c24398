import { clockAt } from '../tabs/clock';
import { StateStorage, storageFor } from '../../storage/storage';
import type { ImportSource } from '../../stores/persist-options';
import { SignalStoreError } from '../../utils/errors';
import { Job, wait } from '../../utils/job';
import { seal } from './envelope';
import { Layout, refuseForeign } from './upgrade';

/** Notes that a store has met its source. Logout leaves keys with this prefix alone. */
const IMPORTED = 'signal-store-imported:';

/** One store's `importFrom`. */
export interface Import {
  readonly from: ImportSource;
  /** Tells this store from others that import parts of the same text. */
  readonly name: string;
  /** Where the note is kept. */
  readonly notes: StateStorage;
  /** Whether the app has logged out, so that the data is the last user's. */
  readonly loggedOut: boolean;
}

/**
 * Copies the source's data to the store's key as version 0, if that is empty. From there it loads like any other.
 * Returns the error if the source cannot be read.
 */
export function* importData(
  { from, name, notes, loggedOut }: Import,
  { storage, key, options, defaults }: Layout,
): Job<SignalStoreError | undefined> {
  const note = `${IMPORTED}${name}:${from.key}`;
  if (yield notes.getItem(note)) return undefined;
  let text = yield* wait(storageFor(from.storage ?? 'local').getItem(from.key));
  if (!text) return undefined;

  if (!loggedOut && !(yield storage.getItem(key))) {
    try {
      const state = yield* wait(from.read ? from.read(text) : JSON.parse(text.trim()));
      const clock = { ...clockAt(0), savedAt: Date.now() };
      if (!from.read && !options.version) refuseForeign(state, defaults);
      text = state === undefined ? '' : seal(name, { version: 0, clock, state }, options);
    } catch (cause) {
      const advice = `Cannot import "${from.key}". It was left unchanged. Check importFrom.read.`;
      return new SignalStoreError('unreadable', name, advice, cause);
    }
    if (text) yield storage.setItem(key, text);
  }
  yield notes.setItem(note, '1');
  return undefined;
}
