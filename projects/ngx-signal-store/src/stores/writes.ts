import { PROPERTY } from '../core/axis';
import type { Cause } from '../core/cause';
import type { Update, Updater, Write } from '../core/write';
import { SignalStoreError } from '../utils/errors';
import { Dictionary, getKey, merge, setKey } from '../utils/objects';
import { warnIfAsync } from '../utils/warn';

/** The cause of a call that takes either a value or an updater function. */
function causeFor(given: unknown): Cause {
  return typeof given === 'function' ? 'update' : 'set';
}

/** Replaces the whole state, with a value or with what a function gives. */
export function replacing<S>(given: unknown, action?: string): Write<S> {
  const update = (state: S): S => (typeof given === 'function' ? given(state) : (given as S));
  return { update, cause: causeFor(given), action };
}

/** Replaces one key with a value or, if `computed`, with what that function gives for the state. */
export function settingKey<S>(
  key: PropertyKey,
  given: unknown,
  action?: string,
  computed = false,
): Write<S> {
  const update: Update<S> = (state, writeSet) => {
    writeSet.axis = PROPERTY;
    writeSet.keys = [String(key)];
    if (!computed) writeSet.named = writeSet.keys;
    const value = computed ? (given as Updater<S>)(state) : given;
    return Object.is(getKey(state, key), value) ? state : (setKey(state, key, value) as S);
  };
  return { update, cause: computed ? 'update' : 'set', action };
}

/** Merges some keys into an object. An array is replaced. */
export function merging<S>(name: string, changes: unknown, action?: string): Write<S> {
  const update: Update<S> = (state, writeSet) => {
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
    const named = Object.keys(partial);
    const keys = (writeSet.keys = named.filter(differs));
    writeSet.axis = PROPERTY;
    if (partial === changes) writeSet.named = named;
    if (Array.isArray(state)) return partial as S;
    return keys.length || Object.getOwnPropertySymbols(partial).some(differs)
      ? merge(state, partial)
      : state;
  };
  return { update, cause: causeFor(changes), action };
}
