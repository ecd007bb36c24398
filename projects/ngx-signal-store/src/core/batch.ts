import { untracked } from '@angular/core';
import { warnIfAsync } from '../utils/warn';
import { context, OpenBatch } from './context';
import { announce, announceRun, approve, show } from './dispatch';
import { changes, Commit, Root } from './root';
import type { Operation } from './write';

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
  const outer = context.batch as Batch | undefined;
  const open = (context.batch = new Batch(outer, action));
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
  } catch (error) {
    untracked(() => revoke(open.staged.values()));
    throw error;
  } finally {
    context.batch = outer;
  }
  return untracked(() => open.end());
}

/** What a batch has written to one store. It keeps no state from between its first operation and its last. */
interface Staged {
  readonly operations: Operation[];
  readonly previous: unknown;
  /** What the last operation did. */
  last: Commit;
}

class Batch implements OpenBatch {
  readonly staged = new Map<Root, Staged>();

  constructor(
    readonly outer: Batch | undefined,
    readonly action: string | undefined,
  ) {}

  add(last: Commit, operations = last.operations, previous = last.previous): void {
    const entry = this.staged.get(last.root) ?? { operations: [], previous, last };
    for (const operation of operations) entry.operations.push(operation);
    entry.last = last;
    this.staged.set(last.root, entry);
  }

  operations(root: Root): readonly Operation[] {
    return [...(this.outer?.operations(root) ?? []), ...(this.staged.get(root)?.operations ?? [])];
  }

  commitEarly(root: Root): void {
    const entry = this.staged.get(root);
    this.staged.delete(root);
    if (entry) this.#handOn([entry]);
    this.outer?.commitEarly(root);
  }

  /** Returns whether state changed. */
  end(): boolean {
    return this.#handOn([...this.staged.values()]);
  }

  #handOn(staged: readonly Staged[]): boolean {
    if (!this.outer) return commit(staged, this.action);
    for (const { last, operations, previous } of staged) this.outer.add(last, operations, previous);
    return staged.some(({ previous, last }) => !Object.is(previous, last.state));
  }
}

/** Takes the rest of the write path, with one commit for each store. */
function commit(staged: readonly Staged[], action: string | undefined): boolean {
  let commits: Commit[] | undefined;
  try {
    const proposed = staged.map(({ operations, previous, last: { root, state } }): Commit => {
      return {
        root,
        operations,
        action,
        previous,
        state: root.equal?.(previous, state) ? previous : state,
      };
    });
    if (proposed.filter(changes).every(approve)) commits = proposed;
  } finally {
    if (!commits) revoke(staged);
  }
  if (!commits) return false;
  commits.forEach((commit, at) => {
    const { root, operations, previous } = staged[at].last;
    show(commit, undefined, true);
    if (operations[0].amendment) announceRun({ root, operations, previous, state: commit.state });
  });
  announce(commits);
  return commits.some(changes);
}

function revoke(staged: Iterable<Staged>): void {
  for (const { operations, previous, last } of staged) {
    show({ ...last, state: previous }, undefined, true);
    for (const operation of [...operations].reverse()) operation.revoked?.();
  }
}
