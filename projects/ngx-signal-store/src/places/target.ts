import { SignalStoreError } from '../utils/errors';
import { Place, PLACE } from './place';

/** Exists in types only. */
export declare const HOLDS: unique symbol;

/** A store or a slice that holds a `T`. */
export interface Target<T> {
  readonly [HOLDS]: T;
}

/** The place behind a value, if it is a store or a slice. */
export function findPlace<T>(value: T | Target<T>): Place<T> | undefined {
  return (value as { [PLACE]?: Place<T> } | undefined)?.[PLACE];
}

/** The place behind a store or a slice. */
export function placeOf<T>(target: Target<T>): Place<T> {
  const place = findPlace<T>(target);
  if (place) return place;
  throw new SignalStoreError(
    'bad-argument',
    'target',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'This value is not a store or a slice. Pass a store, or the result of its slice().',
  );
}
