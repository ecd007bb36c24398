import { batch, EntityId, ɵattempt, ɵdescribeWrites, ɵWrite } from 'ngx-signal-store';
import type { SavedCall } from './format';
import { isOffLimits, Root } from './receipts';

/** Makes the optimistic writes in `fn` for good, in the stores that `takes` them. The layers must be lifted. */
export function keepWrites(call: SavedCall, takes: (root: Root) => boolean, fn: () => void): void {
  // If `fn` throws, the layer has shown none of its writes either.
  ɵattempt(() => batch(() => writing(call, takes, () => 'keep', fn), `${call.task} success`));
}

/** Makes the writes in `fn` that name a row count as its creation, even if a reply has brought it first. */
export function creating(id: EntityId, fn: () => void): void {
  const describe = (write: ɵWrite): ɵWrite => ({
    ...write,
    update(state, writeSet) {
      const next = write.update(state, writeSet);
      while (writeSet.inner) writeSet = writeSet.inner;
      if (writeSet.named?.includes(id)) writeSet.creates = [id];
      return next;
    },
  });
  ɵdescribeWrites(describe, fn);
}

/** Runs the `onSuccess` of a call. Its writes are no undo step, and go only to the stores that `takes` them. */
export function writeOutcome(
  call: SavedCall,
  takes: (root: Root) => boolean,
  onSuccess: () => void,
): void {
  writing(
    call,
    takes,
    ({ cause }) => (cause === 'set' || cause === 'rename' ? 'outcome' : 'keep'),
    onSuccess,
  );
}

function writing(
  call: SavedCall,
  takes: (root: Root) => boolean,
  causeOf: (write: ɵWrite) => ɵWrite['cause'],
  fn: () => void,
): void {
  const verb = `${call.task} success`;
  ɵdescribeWrites((write, root) => {
    // `onSuccess` may queue a call.
    if (isOffLimits(root)) return write;
    return {
      ...write,
      cause: causeOf(write),
      verb,
      ...(!takes(root) && { update: (state) => state }),
    };
  }, fn);
}
