import { EnvironmentProviders, makeEnvironmentProviders } from '@angular/core';
import type { Monitor } from '../devtools/connect';
import { monitored, MonitoredStore } from '../devtools/monitor';
import { MONITOR, OVERRIDES, SETUP_PROVIDER, StoreOverrides } from './app-setup';
import { CONFIG, SignalStoreConfig } from './config';

/**
 * Turns on persistence, `transfer` and Redux DevTools, and sets the defaults of every store.
 *
 * @example
 * bootstrapApplication(App, { providers: [provideSignalStore()] });
 */
export function provideSignalStore(config?: SignalStoreConfig): EnvironmentProviders {
  // A call without a config leaves that of another call in force.
  return makeEnvironmentProviders([
    config ? { provide: CONFIG, useValue: config } : [],
    SETUP_PROVIDER,
  ]);
}

/**
 * Replaces the storage or the starting state of every store. `factory` runs once per app, in an
 * injection context. `provideSignalStoreTesting` is built on it.
 */
export function provideStoreOverrides(factory: () => StoreOverrides): EnvironmentProviders {
  return makeEnvironmentProviders([{ provide: OVERRIDES, useFactory: factory }, SETUP_PROVIDER]);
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
  return makeEnvironmentProviders([{ provide: MONITOR, useFactory }, SETUP_PROVIDER]);
}
