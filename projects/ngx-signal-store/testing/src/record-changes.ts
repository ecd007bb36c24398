import { Change, ReadonlyTarget, Target, ValueStore } from 'ngx-signal-store';

/**
 * Returns a list, and adds each later change of a store or a slice to it.
 *
 * @example
 * const changes = recordChanges(cart);
 * cart.set('promo', 'TEN');
 * expect(changes.map(({ action }) => action)).toEqual(['set promo']);
 */
export function recordChanges<T>(target: ReadonlyTarget<T>): readonly Change<T>[] {
  const store: ValueStore<T> =
    target instanceof ValueStore
      ? target
      : new ValueStore<T>(target as Target<T>, { name: 'slice' });
  const changes: Change<T>[] = [];
  store.changes$.subscribe((change) => changes.push(change));
  return changes;
}
