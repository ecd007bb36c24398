import { InjectionToken } from '@angular/core';
import type { DevtoolsOptions } from '../devtools/options';
import type { SharedOptions } from '../stores/options';
import type { SharedPersistOptions } from '../stores/persist-options';
import type { ValueStore } from '../stores/value-store';

/** The options that every store of an app has, unless it sets its own. */
export type StoreDefaults = SharedOptions<unknown, ValueStore<unknown>>;

/** Defaults for the stores that are saved. With `all`, every named store that does not opt out is saved. */
export type PersistenceDefaults = 'local' | 'session' | (SharedPersistOptions & { all?: boolean });

/** The defaults for every store of an app. */
export interface SignalStoreConfig extends StoreDefaults {
  /** Whether to connect to Redux DevTools, and how. Default: `isDevMode()`. */
  devtools?: boolean | DevtoolsOptions;
  /** Defaults for the stores that opt in. With `all`, every named store that does not opt out is saved. */
  persist?: false | PersistenceDefaults;
}

/** What was passed to `provideSignalStore`. */
export const CONFIG = /* @__PURE__ */ new InjectionToken<SignalStoreConfig>('config');
