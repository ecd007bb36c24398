import { ApplicationRef, ErrorHandler } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import {
  PersistOptions,
  provideSignalStore,
  SignalStore,
  SignalStoreError,
  StoreRegistry,
} from 'ngx-signal-store';

/** Lets apps in one page play tabs, in each spec of the enclosing suite. They share one list of errors. */
export function useTabs() {
  const apps: ApplicationRef[] = [];
  const errors: SignalStoreError[] = [];
  const handleError = (error: SignalStoreError) => errors.push(error);
  beforeEach(() => (errors.length = 0));
  afterEach(() => apps.splice(0).forEach((app) => app.destroyed || app.destroy()));

  async function tab(provider = provideSignalStore()) {
    const app = await createApplication({
      providers: [provider, { provide: ErrorHandler, useValue: { handleError } }],
    });
    const { injector } = app;
    apps.push(app);
    return {
      injector,
      open: <S extends object>(initial: S, persist: PersistOptions<S> = {}, options = {}) =>
        new SignalStore(initial, { name: 'demo', persist, injector, ...options }),
      logOut: (allTabs?: boolean) => injector.get(StoreRegistry).restartAll({ allTabs }),
      close: () => app.destroy(),
    };
  }
  return { tab, errors };
}
