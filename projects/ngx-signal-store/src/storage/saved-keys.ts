import { attempt } from '../utils/attempt';
import { isPromise } from '../utils/job';
import { StateStorage, webStorage } from './storage';

/** Local storage notes under this prefix which keys are in a storage that cannot list its own. */
const NOTE = 'signal-store-note:';

/** Gives a storage a `keys` method if it has none, so that logout can clear it. */
export function withKeys(storage: StateStorage): StateStorage {
  if (storage.keys) return storage;
  const notes = webStorage('local');
  // A page without local storage must still be able to save elsewhere.
  const note = (key: string): unknown =>
    attempt(() => notes.getItem(NOTE + key) ?? notes.setItem(NOTE + key, ''));
  return {
    shared: storage.shared,
    getItem(key) {
      const answer = storage.getItem(key);
      // Data that another device saved is known only by reading it.
      const noteIfFound = (text: unknown): unknown => typeof text === 'string' && note(key);
      if (isPromise(answer)) answer.then(noteIfFound, () => undefined);
      else noteIfFound(answer);
      return answer;
    },
    setItem(key, value) {
      note(key);
      return storage.setItem(key, value);
    },
    removeItem(key) {
      attempt(() => notes.removeItem(NOTE + key));
      return storage.removeItem(key);
    },
    keys: () =>
      (attempt(() => Object.keys(localStorage)) ?? []).flatMap((key) =>
        key.startsWith(NOTE) ? key.slice(NOTE.length) : [],
      ),
  };
}
