import { signal, untracked } from '@angular/core';
import { SignalStoreError } from '../utils/errors';
import { Cause, CAUSES } from './cause';
import { context } from './context';
import { deliverAfter } from './delivery';
import { causeOf, changes, Commit, Root } from './root';
import type { Step, Write, WriteSet } from './write';

const probe = /* @__PURE__ */ signal(0);

/** The write path: every change to every store goes through here. Returns whether state changed. */
export function dispatch(root: Root, write: Write): boolean {
  // Inside a template or `computed`, this raises Angular's NG0600 before anything has changed.
  probe.set(0);
  return untracked(() => {
    const { immediate, forced, replayed } = CAUSES[write.cause];
    const step: Step = { write, update: write.update, writeSet: {} };
    context.observer?.(write, root);
    root.hooks?.forEach((hooks) => hooks.prepare?.(step));
    const answer = forced ? undefined : root.intercept?.(step);
    if (answer !== undefined) return answer;
    const commit = propose(root, step, root.tree.value);
    if (context.batch && !immediate) {
      context.batch.push(commit);
      show(commit, step.writeSet);
    } else {
      if (root.hooks && changes(commit) && (!forced || replayed) && !approve(commit)) {
        if (!forced) return false;
        commit.state = commit.proposed;
      }
      show(commit, commit.state === commit.proposed ? step.writeSet : undefined);
      root.displayed = commit.state;
      if (root.hooks) announce([commit]);
      else root.present = commit.state;
    }
    return changes(commit);
  });
}

/** Runs the updater and compares. An equal state counts as the previous one. */
export function propose(root: Root, step: Step, previous: unknown): Commit {
  const next = exclusively(root, step.update, previous, step.writeSet);
  const equal = root.equal && !CAUSES[step.write.cause].immediate && root.equal(previous, next);
  const state = equal ? previous : next;
  return { root, steps: [step], previous, proposed: state, state };
}

/** Asks the plugins. Returns whether the commit, as they left it, is still a change. */
export function approve(commit: Commit): boolean {
  const { root, previous, proposed } = commit;
  for (const { review } of root.hooks ?? []) {
    if (review && !exclusively(root, review, commit, undefined)) return false;
  }
  return commit.state === proposed || (changes(commit) && !root.equal?.(previous, commit.state));
}

/** Makes a commit's state the one that is read, and wakes the signals of what it changed. */
export function show(
  { root, state }: Commit,
  writeSet?: WriteSet,
  inBatch = !!context.batch,
): void {
  if (typeof ngDevMode === 'undefined' || ngDevMode) root.guard?.(state);
  root.tree.update(state, writeSet, inBatch);
}

/** Tells the features of commits that were made together, and then their listeners. */
export function announce(group: readonly Commit[]): void {
  deliverAfter(() => {
    for (const commit of group) {
      if (causeOf(commit) !== 'travel') record(commit);
      commit.root.hooks?.forEach((hooks) => hooks.display?.(commit, group));
    }
  });
}

/** Adds a commit to a store's present. A change to what time travel displays makes that the present first. */
export function record(commit: Commit): void {
  const { root, previous, state } = commit;
  if (changes(commit) || CAUSES[causeOf(commit)].forced) {
    if (!Object.is(previous, root.present)) announceCause(root, 'travel', previous);
    root.present = state;
  }
  root.hooks?.forEach((hooks) => hooks.record?.(commit));
}

/** Tells the features that a store's present is `state`, for a cause that needs no write. */
export function announceCause(root: Root, cause: Cause, state: unknown): void {
  const update = (): unknown => state;
  const steps = [{ write: { update, cause }, update, writeSet: {} }];
  deliverAfter(() => record({ root, steps, previous: root.present, proposed: state, state }));
}

function exclusively<A, B, R>(root: Root, fn: (a: A, b: B) => R, a: A, b: B): R {
  if (root.busy) {
    throw new SignalStoreError(
      'nested-write',
      root.name,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'An updater or a beforeChange hook wrote to its own store. Return the new state instead.',
    );
  }
  root.busy = true;
  try {
    return fn(a, b);
  } finally {
    root.busy = false;
  }
}
