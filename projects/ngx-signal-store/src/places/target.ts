import { SignalStoreError } from '../utils/errors';
import { Place, PLACE } from './place';

/** Exists in types only. */
export declare const HOLDS: unique symbol;

/** A store or a slice that holds a `T`. */
export interface Target<T> {
  readonly [HOLDS]: T;
}

/** Exists in types only. */
export declare const SHOWS: unique symbol;

/** A store or a slice to read a `T` from. Unlike a `Target`, it may be a `ProtectedStore`. */
export type ReadonlyTarget<T> = Target<T> | { readonly [SHOWS]: T };

/** The place behind a value, if it is a store or a slice. */
export function findPlace<T>(value: T | ReadonlyTarget<T>): Place<T> | undefined {
  return (value as { [PLACE]?: Place<T> } | undefined)?.[PLACE];
}

/** The place behind a store or a slice. */
export function placeOf<T>(target: ReadonlyTarget<T>): Place<T> {
  const place = findPlace<T>(target);
  if (place) return place;
  throw new SignalStoreError(
    'bad-argument',
    'target',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'This value is not a store or a slice. Pass a store, or the result of its slice().',
  );
}
