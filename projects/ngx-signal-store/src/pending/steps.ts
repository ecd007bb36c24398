import type { Commit } from '../core/root';
import type { Write, WriteSet } from '../core/write';

/** What one write of a commit did to the root state. */
export interface Step {
  readonly write: Write;
  readonly writeSet?: WriteSet;
  readonly previous: unknown;
  readonly state: unknown;
}

/** A commit, write by write. What a plugin amended goes with the last of them. */
export function stepsOf(commit: Commit): Step[] {
  return (commit.parts ?? [commit]).map(
    ({ steps: [{ write, writeSet }], previous, proposed }, at, all) => {
      const state = at === all.length - 1 ? commit.state : proposed;
      return { write, writeSet, previous, state };
    },
  );
}
