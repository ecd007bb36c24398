import type { Root } from '../core/root';
import type { Step } from '../core/write';
import { rebase } from '../diff/rebase';
import { SignalStoreError } from '../utils/errors';
import { report } from '../utils/report';

/** The steps that have thrown. A step may be replayed many times, but is reported once. */
const reported = /* @__PURE__ */ new WeakSet<Step>();

/** Runs a step on another state. A plugin's amendment holds only for the values that it was made to. */
export function rerun({ rules }: Root, state: unknown, { update, amendment }: Step): unknown {
  const next = update(state, {});
  return amendment ? rebase(amendment[1], amendment[0], next, rules) : next;
}

/** Like `rerun`. If the step throws, that is reported and the state stays as it is. */
export function replay(root: Root, state: unknown, step: Step): unknown {
  try {
    return rerun(root, state, step);
  } catch (cause) {
    const advice =
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'An updater threw when it was replayed, so its write was dropped. Make it work on any state.';
    if (!reported.has(step)) {
      report(root.injector, new SignalStoreError('replay-failed', root.name, advice, cause));
    }
    reported.add(step);
    return state;
  }
}

/** Replays steps, one after the other. */
export function replayAll(root: Root, base: unknown, steps: readonly Step[]): unknown {
  return steps.reduce((state, step) => replay(root, state, step), base);
}
