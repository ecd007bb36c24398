import { inject, InjectionToken, Injector, untracked } from '@angular/core';
import { Observable, Subject } from 'rxjs';
import { deliverAfter } from '../core/delivery';
import { Logout, LOGOUTS } from '../logout/logouts';
import { logOut } from '../logout/restart';
import { eraseAll, resumeErasing } from '../persistence/logout/erase';
import { announceLogout, FOLLOWS_LOGOUTS } from '../persistence/logout/other-pages';
import type { StorageChoice } from '../storage/storage';
import { SETUP } from '../stores/options';
import { AppSetup, OVERRIDES } from './app-setup';

/** The options of `restartAll`. */
export interface RestartAllOptions {
  /** Also restarts the stores of other tabs that are not saved, or are saved in session storage. */
  allTabs?: boolean;
}

/** Acts on all the stores of an app. */
export interface StoreRegistry {
  /**
   * Logs out. Every root store goes back to its initial state at once, and no plugin can veto that.
   * Undo histories are cleared and tasks are cancelled. The promise resolves when saved data has been removed.
   */
  restartAll(options?: RestartAllOptions): Promise<void>;
  /** Emits once for each logout, in every tab, after the stores have restarted. */
  readonly loggedOut$: Observable<void>;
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
    // A storage that a test has put in place is shared with no other page.
    const hasTabs = !app.get(OVERRIDES, null)?.storage && !!app.get(FOLLOWS_LOGOUTS);
    if (hasTabs) resumeErasing(app, storagesOf(app));
    const loggedOut = new Subject<void>();
    app.get(LOGOUTS).done = (): void => loggedOut.next();
    return {
      restartAll: (options) => restartAll(app, hasTabs, options?.allTabs),
      loggedOut$: loggedOut.asObservable(),
    };
  },
});

function restartAll(app: Injector, hasTabs: boolean, allTabs?: boolean): Promise<void> {
  const time = Math.max(Date.now(), (app.get(LOGOUTS).last?.() ?? 0) + 1);
  const logout: Logout = { time, allTabs, work: [] };
  const storages = storagesOf(app);
  return new Promise((resolve) =>
    untracked(() =>
      deliverAfter(() => {
        logOut(app, logout);
        resolve(storages.length ? eraseAll(app, storages, logout, hasTabs) : undefined);
        if (hasTabs) announceLogout(time, allTabs);
      }),
    ),
  );
}

function storagesOf(app: Injector): readonly StorageChoice[] {
  return (app.get(SETUP, null) as AppSetup | null)?.saving?.storages ?? [];
}
