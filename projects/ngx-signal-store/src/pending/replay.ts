import type { Root } from '../core/root';
import type { Operation, WriteSet } from '../core/write';
import { rebase } from '../diff/rebase';
import { SignalStoreError } from '../utils/errors';
import { report } from '../utils/report';

/** The operations that have thrown. An operation may be replayed many times, but is reported once. */
const reported = /* @__PURE__ */ new WeakSet<Operation>();

/** Runs an operation on another state. A plugin's amendment holds only for the values that it was made to. */
export function rerun(
  { rules }: Root,
  state: unknown,
  { update, amendment }: Operation,
  writeSet: WriteSet = {},
): unknown {
  const next = update(state, writeSet);
  return amendment ? rebase(amendment[1], amendment[0], next, rules) : next;
}

/** Like `rerun`. If the operation throws, that is reported and the state stays as it is. */
export function replay(
  root: Root,
  state: unknown,
  operation: Operation,
  writeSet?: WriteSet,
): unknown {
  try {
    return rerun(root, state, operation, writeSet);
  } catch (cause) {
    const advice =
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'An updater threw when it was replayed, so its write was dropped. Make it work on any state.';
    if (!reported.has(operation)) {
      report(root.injector, new SignalStoreError('replay-failed', root.name, advice, cause));
    }
    reported.add(operation);
    return state;
  }
}

/** Marks operations that are expected to throw on a replay, so that they are not reported. */
export function expectFailures(operations: readonly Operation[]): void {
  for (const operation of operations) reported.add(operation);
}

/** Replays operations, one after the other. */
export function replayAll(root: Root, base: unknown, operations: readonly Operation[]): unknown {
  return operations.reduce((state, operation) => replay(root, state, operation), base);
}
