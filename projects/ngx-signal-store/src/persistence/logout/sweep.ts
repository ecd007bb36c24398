import type { Injector } from '@angular/core';
import { isSameStorage, StorageChoice, storageFor } from '../../storage/storage';
import { KEY_PREFIX } from '../../stores/persist-options';
import { SignalStoreError } from '../../utils/errors';
import { report } from '../../utils/report';
import { Job, wait } from '../../utils/job';
import { headOf, isSavedAfter } from '../format/envelope';
import { LIVE_STORES } from '../engine/live-stores';
import { withoutCopySuffix } from '../format/set-aside';
import { announceChange } from '../tabs/changes';

/**
 * Removes what is saved under default keys, for the stores that are not live to do it themselves.
 * A sweep that comes late leaves what was saved after the logout's `time`.
 */
export function* sweep(choice: StorageChoice, app: Injector, time = Infinity): Job {
  const web = typeof choice === 'string';
  const storage = storageFor(choice);
  const stores = app.get(LIVE_STORES);
  // A live store clears its own key, in order with its saves. Web storage is done before any save.
  const isLive = (key: string): boolean =>
    [...stores].some(
      (store) => store.key === key && (store.keepOnLogout || isSameStorage(store.storage, storage)),
    );

  let keys: readonly string[] = [];
  try {
    keys = (yield* wait(storage.keys?.())) ?? [];
  } catch (cause) {
    // Web storage that cannot be opened holds nothing of ours.
    if (!web) reportUncleared(app, cause);
  }
  const failures: unknown[] = [];
  for (const key of keys) {
    const owner = withoutCopySuffix(key);
    try {
      if (!key.startsWith(KEY_PREFIX) || isLive(owner)) continue;
      const text = yield storage.getItem(owner);
      if (headOf(text)?.keep || isSavedAfter(text, time) || isLive(owner)) continue;
      yield storage.removeItem(key);
      if (!web) announceChange(key, null);
    } catch (cause) {
      failures.push(cause);
    }
  }
  if (failures.length) reportUncleared(app, failures[0]);
}

/** Reports that a logout has left data behind. */
export function reportUncleared(app: Injector, cause: unknown): void {
  const advice = 'Logout could not clear the storage. Call restartAll() again.';
  report(app, new SignalStoreError('storage-failed', 'StoreRegistry', advice, cause));
}
