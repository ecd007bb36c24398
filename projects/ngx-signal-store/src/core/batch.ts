import { untracked } from '@angular/core';
import { changes, Commit, Write } from './commit';
import { ongoing } from './ongoing';
import type { Root } from './root';
import { announce, approve, show } from './write';

/**
 * Makes the writes in a synchronous `fn` one change per root store, and one DevTools row. A throw
 * or a plugin's veto takes them all back. Returns whether state changed.
 *
 * @example
 * batch(() => {
 *   cart.set('lines', []);
 *   orders.push(order);
 * }, 'checkout');
 */
export function batch(fn: () => void, action?: string): boolean {
  const outer = ongoing.batch;
  const staged = outer ?? [];
  const start = staged.length;
  let commits: Commit[] | undefined;
  try {
    within(staged, fn);
    commits = outer ? staged.slice(start) : untracked(() => approved(staged, action));
  } finally {
    // An outer batch may catch the error and go on, without these writes.
    if (!commits) untracked(() => within(staged, () => revoke(staged.splice(start), !!outer)));
  }
  if (commits && !outer) untracked(() => settle(commits));
  return !!commits?.some(changes);
}

/** The writes of the open batch so far, if one is open. */
export function stagedWrites(): Write[] | undefined {
  return ongoing.batch?.flatMap(({ writes }) => writes);
}

/** Runs `fn` with a batch open. Settling and revoking need that too, for `Watch` to wake nobody in vain. */
function within(staged: Commit[], fn: () => void): void {
  const outer = ongoing.batch;
  ongoing.batch = staged;
  try {
    fn();
  } finally {
    ongoing.batch = outer;
  }
}

/** One commit per store, unless a plugin vetoes any. */
function approved(staged: readonly Commit[], action: string | undefined): Commit[] | undefined {
  const commits = onePerStore(staged, action);
  return commits.filter(changes).every(approve) ? commits : undefined;
}

/** Takes the rest of the write path. */
function settle(commits: readonly Commit[]): void {
  for (const commit of commits) {
    if (!changes(commit)) commit.root.hooks?.forEach((hooks) => hooks.idle?.(commit));
    within([], () => show(commit));
    commit.root.committed = commit.state;
  }
  announce(commits.filter(changes));
}

function onePerStore(staged: readonly Commit[], action: string | undefined): Commit[] {
  const commits = new Map<Root, Commit>();
  for (const { root, origin, writes } of staged) {
    const known = commits.get(root);
    if (known) known.writes.push(...writes);
    else {
      const { committed: previous, tree } = root;
      const state = root.equal?.(previous, tree.value) ? previous : tree.value;
      commits.set(root, {
        root,
        writes: [...writes],
        action,
        origin,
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
  for (const { root, previous, writes } of [...staged].reverse()) {
    root.tree.update(nested ? previous : root.committed);
    writes[0].revoked?.();
  }
}
