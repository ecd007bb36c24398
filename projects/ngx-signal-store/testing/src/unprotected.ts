import type { ReadonlyTarget, SignalStore } from 'ngx-signal-store';

/**
 * Gives a protected store the type of a writable one, so that a test can set its state.
 *
 * @example
 * unprotected(cart).set('promo', 'TEN');
 */
export function unprotected<S extends object>(store: ReadonlyTarget<S>): SignalStore<S> {
  return store as unknown as SignalStore<S>;
}
