import { StateStorage, webStorage } from './storage';

/** Local storage notes under this prefix which keys are in a storage that cannot list its own. */
const NOTE = 'signal-store-note:';

/** Gives a storage a `keys` method if it has none, so that logout can clear it. */
export function withKeys(storage: StateStorage): StateStorage {
  if (storage.keys) return storage;
  const notes = webStorage('local');
  // A page without local storage must still be able to save elsewhere.
  const quietly = <T>(fn: () => T): T | undefined => {
    try {
      return fn();
    } catch {
      return undefined;
    }
  };
  return {
    shared: storage.shared,
    getItem: (key) => storage.getItem(key),
    setItem(key, value) {
      quietly(() => notes.getItem(NOTE + key) ?? notes.setItem(NOTE + key, ''));
      return storage.setItem(key, value);
    },
    removeItem(key) {
      quietly(() => notes.removeItem(NOTE + key));
      return storage.removeItem(key);
    },
    keys: () =>
      (quietly(() => Object.keys(localStorage)) ?? []).flatMap((key) =>
        key.startsWith(NOTE) ? key.slice(NOTE.length) : [],
      ),
  };
}
