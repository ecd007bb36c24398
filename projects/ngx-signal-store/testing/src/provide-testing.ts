import { EnvironmentProviders, makeEnvironmentProviders } from '@angular/core';
import {
  memoryStorage,
  provideStoreMonitor,
  provideStoreOverrides,
  ɵisRecord,
  ɵmerge,
} from 'ngx-signal-store';

/** What the stores of a test start with. */
export interface SignalStoreTestingOptions {
  /** States by store name. An object is merged into the store's defaults, as `setState` would. */
  states?: Readonly<Record<string, unknown>>;
}

/**
 * Seeds stores by name, gives them a storage of their own in memory, and keeps them out of
 * DevTools. It works with or without `provideSignalStore`, in any order.
 *
 * @example
 * TestBed.configureTestingModule({
 *   providers: [provideSignalStoreTesting({ states: { cart: { promo: 'TEN' } } })],
 * });
 */
export function provideSignalStoreTesting({
  states = {},
}: SignalStoreTestingOptions = {}): EnvironmentProviders {
  const startWith = (name: string, initial: unknown): unknown => {
    if (!Object.hasOwn(states, name)) return initial;
    const seed = states[name];
    return ɵisRecord(initial) && ɵisRecord(seed) ? ɵmerge(initial, seed) : seed;
  };
  return makeEnvironmentProviders([
    provideStoreOverrides(() => ({ storage: memoryStorage(), startWith })),
    provideStoreMonitor(() => () => undefined),
  ]);
}
