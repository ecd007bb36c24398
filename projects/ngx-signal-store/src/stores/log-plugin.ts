import type { StorePlugin } from './value-store';

/**
 * Creates a plugin that logs each change to the console.
 *
 * @example
 * provideSignalStore({ plugins: isDevMode() ? [logPlugin()] : [] });
 */
export function logPlugin<S = unknown>(): StorePlugin<S> {
  return {
    afterChange({ store, action, method, previous, state, origin }) {
      // The names go in as an argument, so that a `%` in them is not read as a format.
      console.log('%s', `[${store}] ${action}${method ? ` in ${method}` : ''}`, {
        previous,
        state,
        origin,
      });
    },
  };
}
