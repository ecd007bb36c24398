import type { Injector } from '@angular/core';
import { StateStorage, webStorage } from '../storage/storage';
import { KEY_PREFIX } from '../stores/persist-options';
import { report, SignalStoreError } from '../utils/errors';
import { Job, wait } from '../utils/job';
import { PERSISTED } from './persist';
import { broadcast } from './tabs';

/** Removes what is saved under default keys, for the stores that are not live to do it themselves. */
export function* sweep(choice: 'local' | 'session' | StateStorage, app: Injector): Job {
  const web = typeof choice === 'string';
  const storage = web ? webStorage(choice) : choice;
  const persisted = app.get(PERSISTED);
  // A live store clears its own key, in order with its saves. Web storage is done before any save.
  const isLive = (key: string): boolean =>
    !web && [...persisted].some((store) => store.key === key && store.storage === choice);
  try {
    for (const key of (yield* wait(storage.keys?.())) ?? []) {
      if (!key.startsWith(KEY_PREFIX) || isLive(key)) continue;
      yield storage.removeItem(key);
      if (!web) broadcast(key);
      for (const store of persisted) if (store.key === key) store.catchUp();
    }
  } catch (cause) {
    // Web storage that cannot be opened holds nothing of ours.
    if (web) return;
    const advice = 'Logout could not clear the storage. Call restartAll() again.';
    report(app, new SignalStoreError('storage-failed', 'StoreRegistry', advice, cause));
  }
}
