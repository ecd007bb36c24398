import { EnvironmentProviders, makeEnvironmentProviders } from '@angular/core';
import {
  memoryStorage,
  provideStoreMonitor,
  provideStoreOverrides,
  ɵobjects,
} from 'ngx-signal-store';
import { copySeed } from './copy-seed';

/** The options of `provideSignalStoreTesting`. */
export interface SignalStoreTestingOptions {
  /**
   * States by store name, or by class name for a store that has none. Each is copied. An object is
   * merged into the store's defaults, as `setState` would.
   */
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
    // The build renames a decorated class from `CartStore` to `_CartStore`.
    const key = [name, name.replace(/^_(?=\p{Lu})/u, '')].find((key) => Object.hasOwn(states, key));
    if (key === undefined) return initial;
    const seed = states[key];
    return ɵobjects.isRecord(initial) && ɵobjects.isRecord(seed)
      ? ɵobjects.merge(initial, copySeed({ ...seed }))
      : copySeed(seed);
  };
  return makeEnvironmentProviders([
    provideStoreOverrides(() => ({ storage: memoryStorage(), startWith })),
    provideStoreMonitor(() => () => undefined),
  ]);
}
