import { EnvironmentProviders, ErrorHandler, Injector } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import * as lib from 'ngx-signal-store';
import * as idb from 'ngx-signal-store/idb';

/** A page without a view, in which a test makes its own stores. */
const lab = {
  ...lib,
  // A namespace, because older releases lack some of its members.
  ...idb,
  errors: [] as lib.SignalStoreError[],
  /** Tells a reloaded page from one that came back from the back/forward cache. */
  pageId: Math.random(),
  logouts: 0,
  injector: Injector.NULL,

  async start(config: lib.SignalStoreConfig = {}, providers: EnvironmentProviders[] = []) {
    const handler = {
      provide: ErrorHandler,
      useValue: { handleError: (error: lib.SignalStoreError) => lab.errors.push(error) },
    };
    lab.injector = (
      await createApplication({
        providers: [lib.provideSignalStore(config), handler, ...providers],
      })
    ).injector;
  },

  create(initial: Record<string, unknown>, options: lib.StoreOptions<Record<string, unknown>>) {
    return new lib.SignalStore(initial, { ...options, injector: lab.injector });
  },
};

type Lab = typeof lab;
declare global {
  var lab: Lab;
  var store: lib.SignalStore<Record<string, unknown>>;
}
globalThis.lab = lab;
