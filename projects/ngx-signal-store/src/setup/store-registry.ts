import { inject, InjectionToken, Injector, untracked } from '@angular/core';
import { deliverAfter } from '../core/delivery';
import { ROOTS } from '../core/root';
import { logOut, LOGOUTS } from '../logout/logout';
import { sweep } from '../persistence/sweep';
import { broadcast, LOGOUT_CHANNEL } from '../persistence/tabs';
import { SETUP } from '../stores/options';
import { run } from '../utils/job';
import type { AppSetup } from './app-setup';

/** Acts on all the stores of an app. */
export interface StoreRegistry {
  /**
   * Logs out. Every live root store restarts and forgets its `firstState`, histories are cleared,
   * tasks are cancelled, and saved data is removed. No plugin can veto it. The stores restart at
   * once; the promise waits for the storages.
   */
  restartAll(): Promise<void>;
}

/**
 * The app's registry of stores.
 *
 * @example
 * await inject(StoreRegistry).restartAll();
 */
// A token, not a decorated class: every bundler can drop it, and loading it needs no compiler.
export const StoreRegistry = /* @__PURE__ */ new InjectionToken<StoreRegistry>('StoreRegistry', {
  factory() {
    const app = inject(Injector);
    return { restartAll: () => restartAll(app) };
  },
});

async function restartAll(app: Injector): Promise<void> {
  const logouts = app.get(LOGOUTS);
  const storages = new Set((app.get(SETUP, null) as AppSetup | null)?.storages);
  const pending: unknown[] = [];
  logouts.time = Math.max(Date.now(), logouts.time + 1);
  logouts.clearing++;
  // Listeners wait until no store holds the last user's state.
  untracked(() =>
    deliverAfter(() => {
      for (const hook of [...logouts.hooks]) pending.push(hook());
      for (const root of [...app.get(ROOTS)]) logOut(root, 'local');
      for (const storage of storages) pending.push(run(sweep(storage, app)));
      if (storages.has('local')) broadcast(LOGOUT_CHANNEL, logouts.time);
    }),
  );
  await Promise.all(pending);
  logouts.clearing--;
}
