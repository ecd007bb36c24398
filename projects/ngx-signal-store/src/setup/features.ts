import { EnvironmentProviders, makeEnvironmentProviders } from '@angular/core';
import { connectDevtools } from '../devtools/connect';
import type { DevtoolsOptions } from '../devtools/options';
import { TabsMedium } from '../persistence/tabs/tabs-medium';
import { transfer } from '../persistence/transfer';
import { Features, FEATURES, SETUP_PROVIDER } from './app-setup';
import type { PersistenceDefaults, StoreDefaults } from './config';
import { createSaving } from './saving';

/** A feature for `provideStores`, as `withPersistence()` returns one. */
export interface StoreFeature {
  /** What it brings. This is not public API. */
  readonly ɵbrings: object;
}

/**
 * Sets up stores with only the given features, so that the app downloads no others.
 *
 * @example
 * provideStores(withDevtools(), withPersistence({ debounce: 200 }), withTabSync());
 */
export function provideStores(...features: StoreFeature[]): EnvironmentProviders {
  const useValue = combine(features);
  return makeEnvironmentProviders([{ provide: FEATURES, useValue, multi: true }, SETUP_PROVIDER]);
}

/** Sets the options that every store has, unless it sets its own. */
export function withDefaults(defaults: StoreDefaults): StoreFeature {
  return feature({ defaults });
}

/** Connects to Redux DevTools in dev mode. A production build holds none of its code. */
export function withDevtools(options: DevtoolsOptions = {}): StoreFeature {
  return feature(
    typeof ngDevMode === 'undefined' || ngDevMode
      ? { devtools: (app) => connectDevtools(app, options) }
      : {},
  );
}

/** Saves the stores that have the `persist` option. Without `withTabSync`, the last save wins. */
export function withPersistence(defaults?: PersistenceDefaults): StoreFeature {
  return feature({ persistence: (app, tabSync) => createSaving(app, defaults, tabSync) });
}

/** Makes saved stores follow other tabs, and merge their changes. It needs `withPersistence`. */
export function withTabSync(): StoreFeature {
  return feature({ tabSync: TabsMedium });
}

/** Sends the state of the stores that have the `transfer` option from the server to the browser. */
export function withTransfer(): StoreFeature {
  return feature({ transfer });
}

/** What some features bring together. */
export function combine(features: readonly StoreFeature[]): Features {
  return Object.assign({}, ...features.map(({ ɵbrings }) => ɵbrings));
}

function feature(ɵbrings: Features): StoreFeature {
  return { ɵbrings };
}
