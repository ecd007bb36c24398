import type { StateStorage } from '../../storage/storage';
import { Job, wait } from '../../utils/job';
import { isSavedAfter } from './envelope';

const SUFFIX = ':unreadable';

/** How many copies a key has at most. The bound also stops at a storage that answers every key. */
const MAX_COPIES = 16;

/** Copies text to `<key>:unreadable`. An earlier copy moves on by the same rule. */
export function* setAside(storage: StateStorage, key: string, text: string, depth = 1): Job {
  const aside = key + SUFFIX;
  const earlier = (yield* wait(storage.getItem(aside))) ?? null;
  if (earlier === text) return;
  if (earlier !== null && depth < MAX_COPIES) yield* setAside(storage, aside, earlier, depth + 1);
  yield storage.setItem(aside, text);
}

/** Removes a key and the copies set aside for it. */
export function* removeWithCopies(storage: StateStorage, key: string): Job {
  for (let depth = 0; depth <= MAX_COPIES; depth++) {
    yield storage.removeItem(key);
    if (((yield storage.getItem((key += SUFFIX))) ?? null) === null) return;
  }
}

/** Like `removeWithCopies`, for a logout at `time` that comes late. What was saved since is the next user's. */
export function* removeUpTo(storage: StateStorage, key: string, time: number): Job {
  if (!isSavedAfter(yield storage.getItem(key), time)) yield* removeWithCopies(storage, key);
}

/** The key that a copy was set aside for. Any other key stays as it is. */
export function withoutCopySuffix(key: string): string {
  return key.split(SUFFIX)[0];
}
