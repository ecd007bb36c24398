import { declarePart, Rules } from '../diff/rules';
import { getKey, isAssignable, setKey } from '../utils/objects';

/** A way to reach the parts of a value: by property, by row id, or through a lens. */
export interface Axis<K = unknown> {
  get(parent: unknown, key: K): unknown;
  set(parent: unknown, key: K, value: unknown): unknown;
  /** Whether a write to some keys may have changed others too. */
  affectsSiblings?(previous: unknown, parent: unknown): boolean;
  /** The keys that may differ, if that is known without a write set and without looking at every part. */
  changedKeys?(previous: unknown, parent: unknown): readonly K[] | undefined;
  /** The rules for comparing a part, given those of its parent. */
  rules?(parent: Rules, key: K): Rules;
  /**
   * Set if its parts must get no nodes in the watch tree, because nothing would ever release them.
   */
  readonly transient?: boolean;
}

/** The properties of an object or an array, by name. An index is a string, as in `Object.keys`. */
export const PROPERTY: Axis<PropertyKey> = {
  get: getKey,
  set: setKey,
  rules: declarePart,
  // An array's `length` and a class's getters change along with other keys.
  affectsSiblings: (previous, parent) =>
    Array.isArray(parent)
      ? parent.length !== (previous as unknown[] | undefined)?.length
      : !isAssignable(parent),
};

/** The properties under symbols. Listing them is slow, so a merge leaves them out of its write set. */
export const SYMBOL: Axis<PropertyKey> = { get: getKey, set: setKey };
