import { inject, InjectionToken, Injector, Provider, untracked } from '@angular/core';
import type { Root } from '../core/root';
import type { Monitor } from '../devtools/connect';
import type { MediumClass } from '../persistence/engine/medium';
import type { StateStorage, StorageChoice } from '../storage/storage';
import { OptionsOf, Setup, SETUP, Shape } from '../stores/options';

/** Replacements for the storage and the starting state of every store, as tests need. */
export interface StoreOverrides {
  /** Used by every saved store, whatever storage it names. */
  storage?: StateStorage;
  /** Returns the state that a root store starts with. Its `initialState` stays as declared. */
  startWith?(name: string, initialState: unknown): unknown;
}

/** What `provideStoreOverrides` makes of them. */
export interface Overrides extends Pick<StoreOverrides, 'storage'> {
  start(root: Root, options: OptionsOf): void;
}

/** The overrides of one app. */
export const OVERRIDES = /* @__PURE__ */ new InjectionToken<Overrides>('overrides');

/** Takes the place of Redux DevTools. */
export const MONITOR = /* @__PURE__ */ new InjectionToken<Monitor>('monitor');

/** Saves the stores of one app. */
export interface Saving {
  /** The storages in which logout looks for the data of stores that are not created yet. */
  readonly storages: readonly StorageChoice[];
  /** Saves a store, if it asks for that. */
  attach(root: Root, options: OptionsOf, shape: Shape): void;
}

/** What the features of one app bring. Each is called at most once for the app, or once for a store. */
export interface Features {
  readonly defaults?: Setup['defaults'];
  devtools?(app: Injector): Monitor | undefined;
  persistence?(app: Injector, tabSync: MediumClass | undefined): Saving;
  readonly tabSync?: MediumClass;
  transfer?(root: Root, options: OptionsOf): void;
}

/** The features that the app has asked for. Of two that bring the same, the later counts. */
export const FEATURES = /* @__PURE__ */ new InjectionToken<Features[]>('features');

/** The features of an app that has asked for none, but has replaced the storage or the monitor. */
export const FALLBACK = /* @__PURE__ */ new InjectionToken<Features>('fallback');

/** The setup of one app. */
export interface AppSetup extends Setup {
  readonly saving?: Saving;
}

/** Every provider function includes this, so they work alone, together and in any order. */
export const SETUP_PROVIDER: Provider = { provide: SETUP, useFactory: createSetup };

function createSetup(): AppSetup {
  const app = inject(Injector);
  const features: Features = Object.assign({}, ...(app.get(FEATURES, null) ?? [app.get(FALLBACK)]));
  const overrides = app.get(OVERRIDES, null);
  const monitor = app.get(MONITOR, null) ?? features.devtools?.(app);
  const saving = features.persistence?.(app, features.tabSync);

  function attach(root: Root, options: OptionsOf, shape: Shape): void {
    if (typeof ngDevMode === 'undefined' || ngDevMode) {
      if (options.persist && !saving) warnOfMissing(root, 'persist', 'withPersistence');
      if (options.transfer && !features.transfer) warnOfMissing(root, 'transfer', 'withTransfer');
    }
    overrides?.start(root, options);
    if (options.transfer) features.transfer?.(root, options);
    saving?.attach(root, options, shape);
    if (options.devtools !== false) monitor?.(root, shape);
  }

  return {
    defaults: features.defaults,
    saving,
    attach: (root, options, shape) => untracked(() => attach(root, options, shape)),
  };
}

/** Says which feature an option needs. Call it in dev mode only. */
export function warnOfMissing(root: Root, option: string, feature: string): void {
  console.warn(
    `[${root.name}] The ${option} option has no effect. Add ${feature}() to provideStores().`,
  );
}
