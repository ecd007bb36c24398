import type { StateStorage } from '../storage/storage';
import { Job, wait } from '../utils/job';

/** Copies text to `<key>:unreadable`. An earlier copy moves on by the same rule. */
export function* setAside(storage: StateStorage, key: string, text: string): Job {
  const aside = `${key}:unreadable`;
  const earlier = yield* wait(storage.getItem(aside));
  if (earlier === text) return;
  if (typeof earlier === 'string') yield* setAside(storage, aside, earlier);
  yield storage.setItem(aside, text);
}

/** Removes a key and the copies set aside for it. */
export function* removeWithCopies(storage: StateStorage, key: string): Job {
  const aside = `${key}:unreadable`;
  yield storage.removeItem(key);
  if (typeof (yield storage.getItem(aside)) === 'string') yield* removeWithCopies(storage, aside);
}
