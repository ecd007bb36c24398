import { signal, untracked } from '@angular/core';
import { SignalStoreError } from '../utils/errors';
import { Cause, CAUSES } from './cause';
import { context } from './context';
import { deliverAfter } from './delivery';
import { causeOf, changes, Commit, holderOf, Root } from './root';
import { Operation, operationOf, Write, WriteSet } from './write';

const probe = /* @__PURE__ */ signal(0);

/** The write path: every change to every store goes through here. Returns whether state changed. */
export function dispatch(root: Root, write: Write): boolean {
  // Inside a template or `computed`, this raises Angular's NG0600 before anything has changed.
  probe.set(0);
  return untracked(() => {
    const { immediate, forced, isReplay } = CAUSES[write.cause];
    const operation = operationOf(write);
    if (immediate) context.batch?.commitEarly(root);
    root.hooks?.forEach((hooks) => hooks.prepare?.(operation));
    context.observer?.(write, root);
    const answer = root.intercept?.(operation);
    if (answer !== undefined) return answer;

    const commit = propose(root, operation, holderOf(root).value);
    const batch = immediate ? undefined : context.batch;
    const reviewed = root.hooks && !batch && (!forced || isReplay) && changes(commit);
    if (reviewed && !approve(commit) && !forced) return false;
    show(commit, operation.amendment ? undefined : operation.writeSet);
    announceRun(commit);
    if (batch) batch.add(commit);
    else if (root.hooks) announce([commit]);
    else root.displayed = root.present = commit.state;
    return changes(commit);
  });
}

/** Runs the updater and compares. An equal state counts as the previous one. */
export function propose(root: Root, operation: Operation, previous: unknown): Commit {
  const next = exclusively(root, operation.update, previous, operation.writeSet);
  const equal =
    root.equal && !CAUSES[operation.write.cause].immediate && root.equal(previous, next);
  return { root, operations: [operation], previous, state: equal ? previous : next };
}

/**
 * Asks the plugins, which may amend the commit. Returns `false` if they veto it, or amend it back
 * to the previous state.
 */
export function approve(commit: Commit): boolean {
  const { root, operations, previous, state: proposed } = commit;
  let approved = true;
  for (const { review } of root.hooks ?? []) {
    approved &&= !review || exclusively(root, review, commit);
  }
  if (Object.is(commit.state, proposed)) return approved;
  approved &&= changes(commit) && !root.equal?.(previous, commit.state);
  if (approved) (operations.at(-1) as Operation).amendment = [proposed, commit.state];
  else commit.state = proposed;
  return approved;
}

/** Makes a commit's state the one that is read, and wakes the signals of what it changed. */
export function show(
  { root, state }: Commit,
  writeSet?: WriteSet,
  inBatch = !!context.batch,
): void {
  if (typeof ngDevMode === 'undefined' || ngDevMode) root.guard?.(state);
  holderOf(root).update(state, writeSet, inBatch);
}

/** Tells the features what one operation did. */
export function announceRun(commit: Commit): void {
  commit.root.hooks?.forEach((hooks) => hooks.run?.(commit));
}

/** Tells the features of commits that were made together, and then their listeners. */
export function announce(group: readonly Commit[]): void {
  for (const { root, state } of group) root.displayed = state;
  deliverAfter(() => {
    for (const commit of group) {
      if (causeOf(commit) !== 'travel') record(commit);
      commit.root.hooks?.forEach((hooks) => hooks.display?.(commit, group));
    }
  });
}

/**
 * Adds a commit to a store's present. If it was made on a state that time travel displays, that
 * state first becomes the present.
 */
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
  const operations = [operationOf({ update: () => state, cause })];
  deliverAfter(() => record({ root, operations, previous: root.present, state }));
}

function exclusively<A, B, R>(root: Root, fn: (a: A, b: B) => R, a: A, b?: B): R {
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
    return fn(a, b as B);
  } finally {
    root.busy = false;
  }
}
