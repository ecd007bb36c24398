import type { Axis } from '../core/axis';
import { declarePart, Rules } from '../diff/rules';
import { attempt } from '../utils/attempt';
import { getKey, isPlain } from '../utils/objects';
import { Part } from './place';
import { Slice, sliceAt } from './slice';
import { placeOf, Target } from './target';

/** Converts between a parent value and a child value. Both functions must be pure. */
export interface Lens<P, C> {
  get: (parent: P) => C;
  set: (parent: P, child: C) => P;
}

/**
 * Creates a slice that converts its value in both directions.
 *
 * @example
 * const fahrenheit = lens(store.slice('celsius'), {
 *   get: (celsius) => celsius * 1.8 + 32,
 *   set: (_, fahrenheit) => (fahrenheit - 32) / 1.8,
 * });
 */
export function lens<P, C>(target: Target<P>, { get, set }: Lens<P, C>): Slice<C> {
  // `get` may build a new object each time, which must not pass for a change. Listeners look at
  // the parent before and after a change by turns, so the last two are kept.
  let recent: { parent: P; child: C }[] = [];
  let rules: Rules | undefined;
  const parent = placeOf(target).mounted();
  const axis: Axis = {
    transient: true,
    get(parent: P): C {
      const known = recent.find((entry) => Object.is(entry.parent, parent)) ?? {
        parent,
        child: get(parent),
      };
      if (known !== recent[0]) recent = [known, ...recent.slice(0, 1)];
      return known.child;
    },
    set: (parent, _, child) => set(parent as P, child as C),
    rules: (outer) => (rules ??= attempt(() => rulesBehind(outer, parent.peek(), set)) ?? {}),
  };
  return sliceAt<C>(new Part(parent, axis, 'lens'));
}

/** If a lens puts its child into the parent as it is, gives the rules of that part of the parent. */
function rulesBehind<P, C>(rules: Rules, parent: P, set: Lens<P, C>['set']): Rules | undefined {
  const probe: unknown = [];
  const search = (before: unknown, after: unknown): string[] | undefined => {
    if (after === probe) return [];
    for (const key of before !== after && isPlain(after) ? Object.keys(after) : []) {
      const rest = search(getKey(before, key), getKey(after, key));
      if (rest) return [key, ...rest];
    }
    return undefined;
  };
  return search(parent, set(parent, probe as C))?.reduce(declarePart, rules);
}
