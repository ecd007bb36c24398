import { PersistOptions, SignalStore } from 'ngx-signal-store';
import { inApp } from './app';

/** Where `open` saves. */
export const KEY = 'signal-store:demo';

/** Creates the saved store named `demo`. */
export function open<S extends object>(initial: S, persist: PersistOptions<S> = {}) {
  return inApp(() => new SignalStore(initial, { name: 'demo', persist }));
}
