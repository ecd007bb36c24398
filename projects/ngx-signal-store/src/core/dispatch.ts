import { signal, untracked } from '@angular/core';
import { SignalStoreError } from '../utils/errors';
import type { Hint } from './axis';
import { context } from './context';
import { deliverAfter } from './delivery';
import { changes, Commit, Root } from './root';
import type { Write } from './write';

const probe = /* @__PURE__ */ signal(0);

/** The write path: every change to every store goes through here. Returns whether state changed. */
export function dispatch(root: Root, write: Write): boolean {
  // Inside a template or `computed`, this raises Angular's NG0600 before anything has changed.
  probe.set(0);
  return untracked(() => {
    context.observer?.(write, root);
    root.hooks?.forEach((hooks) => hooks.prepare?.(write));
    const answer = root.intercept?.(write);
    if (answer !== undefined) return answer;
    const commit = propose(root, write, root.tree.value);
    if (context.batch && !isFinal(write)) {
      context.batch.push(commit);
      show(commit, write.hint);
    } else if (!changes(commit)) {
      root.hooks?.forEach((hooks) => hooks.idle?.(commit));
    } else {
      if (root.hooks && !write.forced && !approve(commit)) return false;
      show(commit, commit.state === commit.proposed ? write.hint : undefined);
      root.committed = commit.state;
      if (root.hooks) announce([commit]);
    }
    return changes(commit);
  });
}

/** Runs the updater and compares. An equal state counts as the previous one. */
export function propose(root: Root, write: Write, previous: unknown): Commit {
  const next = exclusively(root, write.update, previous);
  const state = !isFinal(write) && root.equal?.(previous, next) ? previous : next;
  return {
    root,
    writes: [write],
    origin: write.origin ?? 'local',
    previous,
    proposed: state,
    state,
  };
}

/** Asks the plugins. Returns whether the commit, as they left it, is still a change. */
export function approve(commit: Commit): boolean {
  const { root, previous, proposed } = commit;
  for (const { review } of root.hooks ?? []) {
    if (review && !exclusively(root, review, commit)) return false;
  }
  return commit.state === proposed || (changes(commit) && !root.equal?.(previous, commit.state));
}

/** Makes a commit's state the one that is read, and wakes the signals of what it changed. */
export function show({ root, state }: Commit, hint?: Hint, inBatch = !!context.batch): void {
  if (typeof ngDevMode === 'undefined' || ngDevMode) root.guard?.(state);
  root.tree.update(state, hint, inBatch);
}

/** Tells the features of commits that were made together, and then their listeners. */
export function announce(group: readonly Commit[]): void {
  deliverAfter(() => {
    for (const commit of group) {
      const kind = commit.origin === 'devtools' ? 'travel' : 'record';
      commit.root.hooks?.forEach((hooks) => hooks[kind]?.(commit, group));
    }
  });
}

/** Restores and logouts bypass `batch` and `equal`, because they must always apply. */
function isFinal({ forced, origin }: Write): boolean {
  return forced || origin === 'storage';
}

function exclusively<A, R>(root: Root, fn: (arg: A) => R, arg: A): R {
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
    return fn(arg);
  } finally {
    root.busy = false;
  }
}

/** Runs `fn`, showing each write that it makes to `onWrite` first. */
export function observeWrites<R>(onWrite: (write: Write, root: Root) => void, fn: () => R): R {
  const outer = context.observer;
  context.observer = (write, root) => {
    outer?.(write, root);
    onWrite(write, root);
  };
  try {
    return fn();
  } finally {
    context.observer = outer;
  }
}

/** Runs `fn`, and adds to what is known about each write that it makes. Listeners wait, so theirs stay unmarked. */
export function markWrites(about: Partial<Write>, fn: () => void): void {
  deliverAfter(() => observeWrites((write) => Object.assign(write, about), fn));
}
