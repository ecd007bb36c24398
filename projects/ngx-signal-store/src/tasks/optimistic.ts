import { batch } from '../core/batch';
import { context } from '../core/context';
import { deliverAfter } from '../core/delivery';
import { describeWrites, observeWrites } from '../core/observe-writes';
import type { Root } from '../core/root';
import type { Write } from '../core/write';
import { Layer } from '../pending/layers';

/** Makes the writes in `fn` as one batch. The result keeps them, or takes back them alone. */
export function writeOptimistically(
  fn: () => void,
  label: (root: Root, what: string) => string,
): (keep: boolean) => void {
  const layers = new Map<Root, Layer>();
  const add = (write: Write, root: Root): void => {
    const layer = layers.get(root) ?? new Layer(root);
    layers.set(root, layer);
    layer.add(write);
  };
  const name = (write: Write, root: Root): Write => ({ ...write, verb: label(root, 'optimistic') });
  const decide = (keep: boolean): void => {
    // The writes of an open batch are not among the pending writes yet.
    if (context.batch) return queueMicrotask(() => decide(keep));
    deliverAfter(() =>
      layers.forEach((layer, root) =>
        keep ? layer.confirm() : layer.rollBack(label(root, 'rollback')),
      ),
    );
  };
  try {
    // Listeners run after the batch, so what they write is not taken for optimistic.
    batch(() => describeWrites(name, () => observeWrites(add, fn)));
  } catch (error) {
    decide(true);
    throw error;
  }
  return decide;
}
