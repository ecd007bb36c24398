import { untracked } from '@angular/core';
import { warnIfAsync } from '../utils/warn';
import { context } from './context';
import { announce, approve, show } from './dispatch';
import { changes, Commit, Root } from './root';
import type { Write } from './write';

/**
 * Combines the writes in `fn`, which must be synchronous, into one change for each root store.
 * If `fn` throws or a plugin vetoes the change, all of them are reverted. Returns whether state changed.
 *
 * @example
 * batch(() => {
 *   cart.set('lines', []);
 *   orders.push(order);
 * }, 'checkout');
 */
export function batch(fn: () => void, action?: string): boolean {
  const outer = context.batch;
  const staged = outer ?? [];
  const start = staged.length;
  let commits: Commit[] | undefined;
  try {
    context.batch = staged;
    try {
      const result = fn();
      if (typeof ngDevMode === 'undefined' || ngDevMode) {
        warnIfAsync(
          result,
          'batch',
          'The function',
          'Writes after an await are not part of the batch.',
        );
      }
    } finally {
      context.batch = outer;
    }
    commits = outer ? staged.slice(start) : untracked(() => approved(staged, action));
  } finally {
    // An outer batch may catch the error and go on, without these writes.
    if (!commits) untracked(() => revoke(staged.splice(start), !!outer));
  }
  if (commits && !outer) untracked(() => settle(commits));
  return !!commits?.some(changes);
}

/** The writes of the open batch so far, if one is open. */
export function stagedWrites(): Write[] | undefined {
  return context.batch?.map(({ steps }) => steps[0].write);
}

/** One commit per store, unless a plugin vetoes any. */
function approved(staged: readonly Commit[], action: string | undefined): Commit[] | undefined {
  const commits = onePerStore(staged, action);
  return commits.filter(changes).every(approve) ? commits : undefined;
}

/** Takes the rest of the write path. */
function settle(commits: readonly Commit[]): void {
  for (const commit of commits) {
    show(commit, undefined, true);
    commit.root.displayed = commit.state;
  }
  announce(commits);
  // DevTools keeps commits, and must not keep every state in between with them.
  for (const commit of commits) commit.parts = undefined;
}

function onePerStore(staged: readonly Commit[], action: string | undefined): Commit[] {
  const commits = new Map<Root, Commit>();
  for (const step of staged) {
    const { root, steps } = step;
    const known = commits.get(root);
    if (known) {
      known.steps.push(...steps);
      known.parts?.push(step);
    } else {
      const { displayed: previous, tree } = root;
      const state = root.equal?.(previous, tree.value) ? previous : tree.value;
      commits.set(root, {
        root,
        steps: [...steps],
        parts: [step],
        action,
        previous,
        proposed: state,
        state,
      });
    }
  }
  return [...commits.values()];
}

/** Takes staged writes back, the last first. */
function revoke(staged: readonly Commit[], nested: boolean): void {
  for (const { root, previous, steps } of [...staged].reverse()) {
    root.tree.update(nested ? previous : root.displayed, undefined, true);
    steps[0].write.revoked?.();
  }
}
