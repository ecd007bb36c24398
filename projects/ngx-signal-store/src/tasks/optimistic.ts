import type { Subscription } from 'rxjs';
import { batch } from '../core/batch';
import { CAUSES } from '../core/cause';
import { context } from '../core/context';
import { deliverAfter } from '../core/delivery';
import { describeWrites, observeWrites } from '../core/observe-writes';
import type { Root } from '../core/root';
import type { Write } from '../core/write';
import { Layers } from '../pending/layers';

/** Makes the writes in `fn` as one batch, for a call. The result keeps them, or takes back them alone. */
export function writeOptimistically(
  fn: () => void,
  call: Subscription,
  label: (root: Root, what: string) => string,
): (keep: boolean) => void {
  const stores = new Map<Layers, { root: Root; writes: Set<Write> }>();
  const describe = (write: Write, root: Root): Write => ({
    ...write,
    // Called from another task's `onSuccess`, it still is no result of that one.
    cause: write.cause === 'result' ? 'set' : write.cause,
    verb: label(root, 'optimistic'),
    call,
  });
  const add = (write: Write, root: Root): void => {
    // The restart and the load that a new storage key brings are not the call's writes.
    if (CAUSES[write.cause].immediate) return;
    const layers = Layers.of(root);
    if (!stores.has(layers)) stores.set(layers, { root, writes: new Set() });
    stores.get(layers)?.writes.add(write);
    layers.open.add(write);
  };
  const decide = (keep: boolean): void => {
    // The writes of an open batch are not among the pending writes yet.
    if (context.batch) return queueMicrotask(() => decide(keep));
    deliverAfter(() =>
      stores.forEach(({ root, writes }, layers) =>
        keep ? layers.confirm(writes) : layers.rollBack(writes, label(root, 'rollback')),
      ),
    );
  };
  try {
    // Listeners run after the batch, so what they write is not taken for optimistic.
    batch(() => describeWrites(describe, () => observeWrites(add, fn)));
  } catch (error) {
    decide(true);
    throw error;
  }
  return decide;
}
