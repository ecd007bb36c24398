import {
  EnvironmentProviders,
  inject,
  isDevMode,
  makeEnvironmentProviders,
  Provider,
} from '@angular/core';
import { connectDevtools, Monitor } from '../devtools/connect';
import { monitored, MonitoredStore } from '../devtools/monitor';
import {
  FALLBACK,
  Features,
  FEATURES,
  MONITOR,
  Overrides,
  OVERRIDES,
  SETUP_PROVIDER,
  StoreOverrides,
} from './app-setup';
import { CONFIG, SignalStoreConfig } from './config';
import { combine, withDefaults, withPersistence, withTabSync, withTransfer } from './features';
import { seed } from './seed';

/**
 * Turns on every feature: persistence, tab sync, `transfer` and Redux DevTools. It also sets the
 * defaults of every store.
 *
 * @example
 * bootstrapApplication(App, { providers: [provideSignalStore()] });
 */
export function provideSignalStore(config?: SignalStoreConfig): EnvironmentProviders {
  // A call without a config leaves that of another call in force.
  return makeEnvironmentProviders([
    config ? { provide: CONFIG, useValue: config } : [],
    { provide: FEATURES, useFactory: allFeatures, multi: true },
    SETUP_PROVIDER,
  ]);
}

/**
 * Replaces the storage or the starting state of every store. `factory` runs once per app, in an
 * injection context. `provideSignalStoreTesting` is built on it.
 */
export function provideStoreOverrides(factory: () => StoreOverrides): EnvironmentProviders {
  const useFactory = (): Overrides => {
    const overrides = factory();
    return {
      storage: overrides.storage,
      start: (root, options) =>
        overrides.startWith && seed(root, options, overrides.startWith(root.name, root.initial)),
    };
  };
  return withFallback({ provide: OVERRIDES, useFactory });
}

/**
 * Replaces Redux DevTools with another tool. `factory` runs once per app, in an injection
 * context, and its result is called with each root store that has not set `devtools: false`.
 * `provideNgrxBridge` is built on it.
 */
export function provideStoreMonitor(
  factory: () => (store: MonitoredStore) => void,
): EnvironmentProviders {
  const useFactory = (): Monitor => {
    const watch = factory();
    return (root) => watch(monitored(root));
  };
  return withFallback({ provide: MONITOR, useFactory });
}

function withFallback(provider: Provider): EnvironmentProviders {
  const fallback = { provide: FALLBACK, useFactory: allFeatures };
  return makeEnvironmentProviders([provider, fallback, SETUP_PROVIDER]);
}

function allFeatures(): Features {
  const config = inject(CONFIG, { optional: true }) ?? {};
  const { devtools = isDevMode(), persist } = config;
  const saving = withPersistence(persist || undefined);
  return {
    ...combine([withDefaults(config), saving, withTabSync(), withTransfer()]),
    // Unlike `withDevtools`, this can connect in a production build too.
    devtools: (app) =>
      devtools ? connectDevtools(app, devtools === true ? {} : devtools) : undefined,
  };
}
