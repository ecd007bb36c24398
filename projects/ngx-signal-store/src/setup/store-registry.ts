import { inject, InjectionToken, Injector, untracked } from '@angular/core';
import { deliverAfter } from '../core/delivery';
import { logOut, LOGOUT_HOOKS } from '../core/logout';
import { ROOTS } from '../core/root';
import { run } from '../persistence/job';
import { sweep } from '../persistence/sweep';
import { SETUP } from '../stores/options';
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
  const pending: unknown[] = [];
  // Listeners wait until no store holds the last user's state.
  untracked(() =>
    deliverAfter(() => {
      const setup = app.get(SETUP, null) as AppSetup | null;
      for (const hook of [...app.get(LOGOUT_HOOKS)]) pending.push(hook());
      for (const root of app.get(ROOTS)) logOut(root, 'local');
      for (const storage of new Set(setup?.storages)) pending.push(run(sweep(storage, app)));
    }),
  );
  await Promise.all(pending);
}
