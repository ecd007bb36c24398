import {
  batch,
  ɵattempt,
  ɵdescribeWrites,
  ɵDiff,
  ɵisSelected,
  ɵsavedRoots,
  ɵWrite,
} from 'ngx-signal-store';
import type { Call } from './call';
import { isOffLimits, Root } from './receipts';

/** Makes the optimistic writes of a call for good, in the stores that `takes` them. The layers must be lifted. */
export function keepWrites(call: Call, takes: (root: Root) => boolean): void {
  // If they cannot be made, as when a reply has brought the new row, the layer has not shown them either.
  ɵattempt(() =>
    batch(
      () =>
        writing(
          call,
          takes,
          () => 'keep',
          () => call.run(),
        ),
      `${call.saved.task} success`,
    ),
  );
}

/** Runs the `onSuccess` of a call. Its writes are no undo step, and go only to the stores that `takes` them. */
export function writeOutcome(
  call: Call,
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

/** Whether a store gets some edits from the tab that has sent their call. */
export function getsFromSender(root: Root, edits: ɵDiff): boolean {
  const saved = ɵsavedRoots.get(root);
  if (!saved?.inUse?.sync) return false;
  return !edits.length || edits.some(({ path }) => ɵisSelected(path, saved.scope.selection));
}

function writing(
  call: Call,
  takes: (root: Root) => boolean,
  causeOf: (write: ɵWrite) => ɵWrite['cause'],
  fn: () => void,
): void {
  const verb = `${call.saved.task} success`;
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
