import { signal, WritableSignal } from '@angular/core';
import type { Updater } from '../core/write';
import type { At, Path } from './paths';
import { Place, PLACE, placeAt } from './place';
import type { Target } from './target';

/**
 * A `Slice`, as a generic method returns it. TypeScript puts off such a call if its result is a function, and then
 * cannot infer the state in `undoHistory(store.slice(), { pick })`. It does not take an intersection for a function.
 */
export type NewSlice<T> = Slice<T> & Target<T>;

/** A writable signal at a path in a store. It works with `[(ngModel)]`, `model()` and Signal Forms. */
export interface Slice<T> extends WritableSignal<T>, Target<T> {
  /** Creates a slice for a path inside this one. */
  slice<const P extends readonly [PropertyKey, ...PropertyKey[]]>(
    ...path: Path<T, P>
  ): NewSlice<At<T, P>>;
}

/** The methods of a slice. */
const METHODS: Record<string, (place: Place) => unknown> = {
  set: (place) => (value: unknown) => void place.write({ update: () => value, cause: 'set' }),
  update: (place) => (update: Updater<unknown>) =>
    void place.write({ update: (value) => update(value), cause: 'update' }),
  asReadonly: (place) => () => place.signal(),
  slice:
    (place) =>
    (...path: PropertyKey[]) =>
      sliceAt(placeAt(place, path)),
};

/** Binds each method to its slice on first use. Most slices of rows are only ever read. */
const PROTOTYPE = /* @__PURE__ */ createPrototype();

function createPrototype(): object {
  // With a signal above it, any function passes `isSignal`.
  const prototype = Object.create(signal(undefined));
  for (const name in METHODS) {
    Object.defineProperty(prototype, name, {
      get() {
        return (this[name] = METHODS[name](this[PLACE]));
      },
      set(value) {
        Object.defineProperty(this, name, { value, writable: true, configurable: true });
      },
    });
  }
  return prototype;
}

/** Makes the slice for a place, out of a function that reads the value there. */
export function sliceAt<T>(place: Place<T>, read: () => T = place.signal()): Slice<T> {
  const slice = Object.setPrototypeOf(read, PROTOTYPE);
  slice[PLACE] = place;
  return slice;
}
