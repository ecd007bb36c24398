import { batch, ɵattempt, ɵdescribeWrites, ɵWrite } from 'ngx-signal-store';
import type { SavedCall } from './format';
import { isOffLimits, Root } from './receipts';

/** Makes the optimistic writes in `fn` for good, in the stores that `takes` them. The layers must be lifted. */
export function keepWrites(call: SavedCall, takes: (root: Root) => boolean, fn: () => void): void {
  // If `fn` throws, the layer has shown none of its writes either.
  ɵattempt(() => batch(() => writing(call, takes, () => 'keep', fn), `${call.task} success`));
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
