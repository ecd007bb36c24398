import type { WritableSignal } from '@angular/core';
import type { Updater } from './commit';
import type { At, Path } from './paths';
import { PLACE, Place, placeAt } from './place';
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
    set: (value: T) => update(() => value),
    asReadonly: () => place.signal(),
    slice: (...path: PropertyKey[]) => sliceAt(placeAt(place, path)),
  }) as unknown as Slice<T>;
}
