import {
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  InjectionToken,
  Injector,
  untracked,
} from '@angular/core';
import type { Subscription } from 'rxjs';
import { TabsMedium } from '../persistence/tabs/tabs-medium';
import { Setup, SETUP } from '../stores/options';
import type { PersistOptions } from '../stores/persist-options';
import { SignalStore } from '../stores/signal-store';
import { AppSetup, Saving, warnOfMissing } from './app-setup';
import { createSaving } from './saving';

/** Saves stores without the app's defaults, and merges them with other tabs, whatever features the app has. */
export const BARE_SAVING = /* @__PURE__ */ new InjectionToken<Saving>('bare saving', {
  factory: () => createSaving(inject(Injector), undefined, TabsMedium),
});

const APP = /* @__PURE__ */ new InjectionToken<EnvironmentInjector>('app', {
  factory: () => inject(EnvironmentInjector),
});

/** The options of an `OwnStore`. */
export interface OwnOptions<S> {
  readonly name: string;
  readonly persist: PersistOptions<S>;
  readonly keepOnLogout?: boolean;
  /** Default: that of the app. */
  readonly saving?: Saving;
}

/** A saved store for the library's own data. No plugin sees it, and neither does DevTools. */
export class OwnStore<S extends object> extends SignalStore<S> {
  /** It lives as long as `lifetime`, in the app of `parent`. */
  constructor(initial: S, options: OwnOptions<S>, parent: Injector, lifetime: Subscription) {
    const { saving = (parent.get(SETUP, null) as AppSetup | null)?.saving } = options;
    const useValue: Setup = {
      attach(root, ...rest) {
        if (saving) untracked(() => saving.attach(root, ...rest));
        else if (typeof ngDevMode === 'undefined' || ngDevMode) {
          warnOfMissing(root, 'persist', 'withPersistence');
        }
      },
    };
    const injector = createEnvironmentInjector([{ provide: SETUP, useValue }], parent.get(APP));
    super(initial, { ...options, injector, guard: false });
    lifetime.add(() => injector.destroy());
  }
}
