import type { Hint } from '../core/axis';
import type { Commit } from '../core/root';
import type { Write } from '../core/write';
import type { Narrow } from '../diff/diff';

/** What one write of a commit did to the root state. */
export interface Step {
  readonly write: Write;
  readonly previous: unknown;
  readonly state: unknown;
  /** The write's hint, unless a plugin has changed more. */
  readonly hint?: Hint;
}

/** A commit, write by write. What a plugin amended goes with the last of them. */
export function stepsOf(commit: Commit): Step[] {
  return (commit.steps ?? [commit]).map(({ writes: [write], previous, proposed }, at, all) => {
    const state = at === all.length - 1 ? commit.state : proposed;
    return { write, previous, state, hint: state === proposed ? write.hint : undefined };
  });
}

/** Uses a step's hint to spare `diff` the rows that the write has not touched. */
export function narrowing(step: Step): Narrow {
  return (from, to) => {
    let { previous, state } = step;
    for (let hint = step.hint; hint; hint = hint.next) {
      const { axis, keys } = hint;
      if (previous === from && state === to) return axis.narrow?.(from, to, keys);
      previous = axis.get(previous, keys[0]);
      state = axis.get(state, keys[0]);
    }
    return undefined;
  };
}
