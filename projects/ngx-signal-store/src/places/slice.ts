import type { WritableSignal } from '@angular/core';
import type { Updater } from '../core/write';
import type { At, Path } from './paths';
import { Place, PLACE, placeAt } from './place';
import type { Target } from './target';

/** A writable signal at a path in a store. It fits `[(ngModel)]`, `model()` and Signal Forms. */
export interface Slice<T> extends WritableSignal<T>, Target<T> {
  /** A slice further down. */
  slice<const P extends readonly [PropertyKey, ...PropertyKey[]]>(
    ...path: Path<T, P>
  ): Slice<At<T, P>>;
}

/** Makes the slice for a place. */
export function sliceAt<T>(place: Place<T>): Slice<T> {
  const update = (updater: Updater<T>): void => void place.write({ update: updater });
  return Object.assign(place.signal(), {
    [PLACE]: place,
    update,
    set: (value: T) => void place.write({ update: () => value, plain: true }),
    asReadonly: () => place.signal(),
    slice: (...path: PropertyKey[]) => sliceAt(placeAt(place, path)),
  }) as unknown as Slice<T>;
}
