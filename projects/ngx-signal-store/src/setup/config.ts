import { InjectionToken } from '@angular/core';
import type { DevtoolsOptions } from '../devtools/options';
import type { SharedOptions } from '../stores/options';
import type { SharedPersistOptions } from '../stores/persist-options';
import type { ValueStore } from '../stores/value-store';

/** The defaults for every store of an app. */
export interface SignalStoreConfig extends SharedOptions<unknown, ValueStore<unknown>> {
  /** Whether to connect to Redux DevTools, and how. Default: `isDevMode()`. */
  devtools?: boolean | DevtoolsOptions;
  /** Defaults for the stores that opt in. With `all`, every named store that does not opt out is saved. */
  persist?: false | 'local' | 'session' | (SharedPersistOptions & { all?: boolean });
}

/** What was passed to `provideSignalStore`. */
export const CONFIG = /* @__PURE__ */ new InjectionToken<SignalStoreConfig>('signal store config');
