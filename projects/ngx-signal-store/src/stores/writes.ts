import { SignalStoreError } from '../core/errors';
import { Dictionary, getKey, merge, setKey } from '../core/objects';
import { propertyKey } from '../core/place';
import { Hint, PROPERTY } from '../core/watch';
import type { Updater, Write } from '../core/write';

/** A function as it is, and any other value as a function that gives it. */
export function toUpdater<S>(value: unknown): Updater<S> {
  return typeof value === 'function' ? (value as Updater<S>) : () => value as S;
}

/** Replaces the whole state, with a value or with what a function gives. */
export function replacing<S>(state: unknown, action?: string): Write<S> {
  return { update: toUpdater(state), action };
}

/** Replaces one key with what `compute` gives for the whole state. */
export function settingKey<S>(
  key: PropertyKey,
  compute: (state: S) => unknown,
  action?: string,
): Write<S> {
  const update = (state: S): S => {
    const value = compute(state);
    return Object.is(getKey(state, key), value) ? state : (setKey(state, key, value) as S);
  };
  return { update, action, hint: { axis: PROPERTY, keys: [propertyKey(key)] } };
}

/** Merges some keys into an object. An array is replaced. */
export function merging<S>(name: string, changes: unknown, action?: string): Write<S> {
  const hint: Hint = { axis: PROPERTY, keys: [] };
  const update = (state: S): S => {
    const partial = toUpdater(changes)(state) as Dictionary;
    if (typeof partial !== 'object' || !partial) {
      throw new SignalStoreError(
        'bad-argument',
        name,
        'setState needs an object with the keys to change.',
      );
    }
    if (Array.isArray(state)) {
      hint.keys = Object.keys(partial);
      return partial as S;
    }
    // `Reflect.ownKeys` is slow enough to show in every write.
    const keys = Object.getOwnPropertySymbols(partial).length
      ? Reflect.ownKeys(partial)
      : Object.keys(partial);
    const changed = (hint.keys = keys.filter(
      (key) => !Object.is(getKey(state, key), partial[key]),
    ));
    if (changed.length > 1) return merge(state, partial);
    return changed.length ? (setKey(state, changed[0], partial[changed[0]]) as S) : state;
  };
  return { update, action, hint };
}
