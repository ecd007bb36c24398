import { holderOf, normalize } from '../core/root';
import type { Operation, Updater } from '../core/write';
import { replay } from '../pending/replay';
import type { Scope } from '../places/scope';

/** Sorts the sorted lists in a scope's part. */
export function normalizeIn(scope: Scope, part: unknown): unknown {
  const { root } = scope.place;
  return scope.get(normalize(root, scope.set(holderOf(root).value, part)), part);
}

/** Turns an operation into an updater of a scope's part. */
type UpdaterOf = (operation: () => Operation) => Updater<unknown>;

/** Makes operations run on a scope's part. Outside the scope, they see the state `previous`. */
export function updaterIn(scope: Scope, previous: unknown): UpdaterOf {
  const { place } = scope;
  // The part itself is replaced on each run, so it need not be kept in memory.
  const filler = place.exists(place.root.initial) ? place.root.initial : previous;
  return within(scope, scope.set(previous, scope.get(filler)));
}

/** A function of its own, so that the closure does not hold on to `previous`. */
function within(scope: Scope, surroundings: unknown): UpdaterOf {
  return (operation) => (part) =>
    scope.get(replay(scope.place.root, scope.set(surroundings, part), operation()));
}
