import type { Commit, Root } from '../core/root';
import type { Step, Update, Write } from '../core/write';
import { rebase } from '../diff/rebase';
import type { Rules } from '../diff/rules';
import { SignalStoreError } from '../utils/errors';
import { report } from '../utils/report';

/** One recorded write. */
export interface Entry {
  readonly write?: Write;
  readonly update: Update;
  /** It has thrown before. It may be replayed many times, but is reported once. */
  reported?: boolean;
}

/** A commit's writes, ready to run again. What a plugin amended goes with the last of them. */
export function replayable({ root, steps, proposed, state }: Commit): Entry[] {
  const entries: Entry[] = steps.map(({ write, update }) => ({ write, update }));
  if (state !== proposed) {
    const step = steps[steps.length - 1];
    entries[steps.length - 1] = {
      write: step.write,
      update: amended(step, proposed, state, root.rules),
    };
  }
  return entries;
}

/** An amendment holds only for the values that it was made to. */
function amended(step: Step, proposed: unknown, state: unknown, rules: Rules): Update {
  return (base) => rebase(state, proposed, step.update(base, {}), rules);
}

/** Runs an entry again. If it throws, that is reported and the state stays as it is. */
export function replay(root: Root, state: unknown, entry: Entry): unknown {
  try {
    return entry.update(state, {});
  } catch (cause) {
    const advice =
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'An updater threw when it was replayed, so its write was dropped. Make it work on any state.';
    if (!entry.reported) {
      report(root.injector, new SignalStoreError('replay-failed', root.name, advice, cause));
    }
    entry.reported = true;
    return state;
  }
}

/** Runs entries again, one after the other. */
export function replayAll(root: Root, base: unknown, entries: readonly Entry[]): unknown {
  return entries.reduce((state, entry) => replay(root, state, entry), base);
}
