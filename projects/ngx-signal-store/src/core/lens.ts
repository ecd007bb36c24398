import { Part } from './place';
import { Slice, sliceAt } from './slice';
import { placeOf, Target } from './target';
import type { Axis } from './watch';

/** How to take a child out of its parent, and how to put one back. Both must be pure. */
export interface Lens<P, C> {
  get: (parent: P) => C;
  set: (parent: P, child: C) => P;
}

/**
 * A slice with a shape of its own.
 *
 * @example
 * const fahrenheit = lens(store.slice('celsius'), {
 *   get: (celsius) => celsius * 1.8 + 32,
 *   set: (_, fahrenheit) => (fahrenheit - 32) / 1.8,
 * });
 */
export function lens<P, C>(target: Target<P>, { get, set }: Lens<P, C>): Slice<C> {
  // `get` may build a new object each time, which must not pass for a change.
  let last: { parent: P; child: C } | undefined;
  const axis: Axis = {
    transient: true,
    get(parent: P): C {
      if (!last || !Object.is(last.parent, parent)) last = { parent, child: get(parent) };
      return last.child;
    },
    set: (parent, _, child) => set(parent as P, child as C),
  };
  return sliceAt(new Part<C>(placeOf(target).mounted(), axis, 'lens'));
}
