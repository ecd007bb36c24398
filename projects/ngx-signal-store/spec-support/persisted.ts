import { TestBed } from '@angular/core/testing';
import { PersistOptions, SignalStore, StoreRegistry } from 'ngx-signal-store';
import { inApp } from './app';

/** Where `open` saves. */
export const KEY = 'signal-store:demo';

/** Creates the saved store named `demo`. */
export function open<S extends object>(initial: S, persist: PersistOptions<S> = {}) {
  return inApp(() => new SignalStore(initial, { name: 'demo', persist }));
}

/** Logs out of the current app. */
export const logOut = () => TestBed.inject(StoreRegistry).restartAll();
