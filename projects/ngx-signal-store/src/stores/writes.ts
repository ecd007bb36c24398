import { Hint, PROPERTY } from '../core/axis';
import type { Updater, Write } from '../core/write';
import { SignalStoreError } from '../utils/errors';
import { Dictionary, getKey, merge, setKey } from '../utils/objects';
import { warnIfAsync } from '../utils/warn';

/** A function as it is, and any other value as a function that gives it. */
export function toUpdater<S>(value: unknown): Updater<S> {
  return typeof value === 'function' ? (value as Updater<S>) : () => value as S;
}

/** Replaces the whole state, with a value or with what a function gives. */
export function replacing<S>(state: unknown, action?: string): Write<S> {
  return { update: toUpdater(state), action, plain: typeof state !== 'function' };
}

/** Replaces one key with a value or, if `computed`, with what that function gives for the state. */
export function settingKey<S>(
  key: PropertyKey,
  given: unknown,
  action?: string,
  computed = false,
): Write<S> {
  const update = (state: S): S => {
    const value = computed ? (given as Updater<S>)(state) : given;
    return Object.is(getKey(state, key), value) ? state : (setKey(state, key, value) as S);
  };
  return { update, action, plain: !computed, hint: { axis: PROPERTY, keys: [String(key)] } };
}

/** Merges some keys into an object. An array is replaced. */
export function merging<S>(name: string, changes: unknown, action?: string): Write<S> {
  const hint: Hint = { axis: PROPERTY, keys: [] };
  const update = (state: S): S => {
    // Not `toUpdater`, which would make a closure for each write.
    const partial = (typeof changes === 'function' ? changes(state) : changes) as Dictionary;
    if (typeof partial !== 'object' || !partial) {
      throw new SignalStoreError(
        'bad-argument',
        name,
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          'setState needs an object with the keys to change.',
      );
    }
    // The promises of zone.js have keys, which must not end up in the state.
    if (partial instanceof Promise) {
      if (typeof ngDevMode === 'undefined' || ngDevMode) {
        warnIfAsync(partial, name, 'An updater', 'Nothing was written. Use a task.');
      }
      return state;
    }
    const differs = (key: PropertyKey): boolean => !Object.is(getKey(state, key), partial[key]);
    const keys = (hint.keys = Object.keys(partial).filter(differs));
    if (Array.isArray(state)) return partial as S;
    return keys.length || Object.getOwnPropertySymbols(partial).some(differs)
      ? merge(state, partial)
      : state;
  };
  return { update, action, plain: typeof changes !== 'function', hint };
}
