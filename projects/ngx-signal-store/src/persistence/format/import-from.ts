import { storageFor } from '../../storage/storage';
import { SignalStoreError } from '../../utils/errors';
import { Job, wait } from '../../utils/job';
import { clockAt, seal } from './envelope';
import { Layout, refuseForeign } from './upgrade';

/** Notes that a store has met its source. Logout leaves keys with this prefix alone. */
const IMPORTED = 'signal-store-imported:';

/**
 * Copies the data of `importFrom` to the store's key as version 0, if that is empty. From there it loads like any other.
 * `name` tells the store from others that import the same text. After a logout, the data is the last user's.
 * Returns the error if the source cannot be read.
 */
export function* importData(
  name: string,
  { storage, key, options, root }: Layout,
  loggedOut: boolean,
): Job<SignalStoreError | undefined> {
  const from = options.importFrom;
  if (!from) return undefined;
  const source = storageFor(from.storage ?? 'local');
  // Session storage would forget the note with the tab, and the next tab would import again.
  const notes = options.storage === 'session' ? source : storage;
  const note = `${IMPORTED}${name}:${from.key}`;
  if (yield notes.getItem(note)) return undefined;
  let text = yield* wait(source.getItem(from.key));
  if (!text) return undefined;

  if (!loggedOut && !(yield storage.getItem(key))) {
    try {
      const state = yield* wait(from.read ? from.read(text) : JSON.parse(text.trim()));
      const clock = { ...clockAt(0), savedAt: Date.now() };
      if (!from.read && !options.version) refuseForeign(state, root.initial);
      text = state === undefined ? '' : seal(name, { version: 0, clock, state }, options);
    } catch (cause) {
      const advice =
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        `Cannot import "${from.key}". It was left unchanged. Check importFrom.read.`;
      return new SignalStoreError('unreadable', name, advice, cause);
    }
    if (text) yield storage.setItem(key, text);
  }
  yield notes.setItem(note, '1');
  return undefined;
}
