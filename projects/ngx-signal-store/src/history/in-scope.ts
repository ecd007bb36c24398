import { normalize } from '../core/root';
import type { Operation, Updater } from '../core/write';
import { replay } from '../pending/replay';
import type { Scope } from '../places/scope';

/** Sorts the sorted lists in a scope's part. */
export function normalizeIn(scope: Scope, part: unknown): unknown {
  const { root } = scope.place;
  return scope.get(normalize(root, scope.set(root.tree.value, part)), part);
}

/** An operation as an updater of a scope's part. Outside the scope it sees what it saw in `previous`. */
export function updaterIn(
  scope: Scope,
  operation: () => Operation,
  previous: unknown,
): Updater<unknown> {
  const { place } = scope;
  // The part itself is replaced on each run, so it need not be kept in memory.
  const filler = place.exists(place.root.initial) ? place.root.initial : previous;
  return within(scope, scope.set(previous, scope.get(filler)), operation);
}

/** A function of its own, so that the closure does not hold on to `previous`. */
function within(scope: Scope, surroundings: unknown, operation: () => Operation): Updater<unknown> {
  return (part) => scope.get(replay(scope.place.root, scope.set(surroundings, part), operation()));
}
