import { inject, Injectable, Injector, untracked } from '@angular/core';
import { deliverAfter } from '../core/delivery';
import { report, SignalStoreError } from '../core/errors';
import { logOut, LOGOUT_HOOKS } from '../core/logout';
import { ROOTS } from '../core/root';
import { Job, run, wait } from '../persistence/job';
import { KEY_PREFIX } from '../persistence/options';
import { PERSISTED } from '../persistence/persist';
import { StateStorage, webStorage } from '../persistence/storage';
import { announce } from '../persistence/tabs';
import { SETUP } from '../stores/options';
import type { AppSetup } from './app-setup';

/** Acts on all the stores of an app. */
@Injectable({ providedIn: 'root' })
export class StoreRegistry {
  readonly #injector = inject(Injector);

  /**
   * Logs out. Every live root store restarts and forgets its `firstState`, histories are cleared,
   * tasks are cancelled, and saved data is removed. No plugin can veto it. The stores restart at
   * once; the promise waits for the storages.
   */
  async restartAll(): Promise<void> {
    const injector = this.#injector;
    const pending: unknown[] = [];
    // Listeners wait until no store holds the last user's state.
    untracked(() =>
      deliverAfter(() => {
        const setup = injector.get(SETUP, null) as AppSetup | null;
        for (const hook of [...injector.get(LOGOUT_HOOKS)]) pending.push(hook());
        for (const root of injector.get(ROOTS)) logOut(root, 'local');
        for (const storage of new Set(setup?.storages)) pending.push(run(this.#sweep(storage)));
      }),
    );
    await Promise.all(pending);
  }

  /** Removes what is saved under default keys for stores that are not live. */
  *#sweep(choice: 'local' | 'session' | StateStorage): Job {
    const web = typeof choice === 'string';
    const storage = web ? webStorage(choice) : choice;
    const persisted = this.#injector.get(PERSISTED);
    // A live store clears its own key, in order with its saves. Web storage is done before any.
    const live = new Set(
      [...persisted].filter((store) => !web && store.storage === choice).map(({ key }) => key),
    );
    try {
      for (const key of (yield* wait(storage.keys?.())) ?? []) {
        if (!key.startsWith(KEY_PREFIX) || live.has(key)) continue;
        yield storage.removeItem(key);
        if (!web) announce(key);
        for (const store of persisted) if (store.key === key) store.catchUp();
      }
    } catch (cause) {
      // Web storage that cannot be opened holds nothing of ours.
      if (web) return;
      const advice = 'Logout could not clear the storage. Call restartAll() again.';
      report(
        this.#injector,
        new SignalStoreError('storage-failed', 'StoreRegistry', advice, cause),
      );
    }
  }
}
