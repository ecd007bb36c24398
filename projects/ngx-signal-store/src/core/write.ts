import { signal, untracked } from '@angular/core';
import { deliverAfter } from './delivery';
import { SignalStoreError } from './errors';
import type { Owner, Root } from './root';
import type { Hint } from './watch';

/** A pure function from a state to the next. It may be run again, on another state. */
export type Updater<S> = (state: S) => S;

/** Where a change came from. */
export type ChangeOrigin = 'local' | 'storage' | 'server' | 'history' | 'devtools';

/** An updater, and what is known about it. */
export interface Write<S = unknown> {
  update(state: S): S;
  hint?: Hint;
  /** The name that the user gave. */
  action?: string;
  /** The name to use when nothing better is known. */
  verb?: string;
  origin?: ChangeOrigin;
  /** The store that was called, which may be a mounted one. */
  owner?: Owner;
  /** Logout and time travel: plugins are not asked, and no batch can take it back. */
  forced?: boolean;
  /** It came from a connected source or from storage, not from a call. */
  background?: boolean;
}

/** One change to a root store: a single write, or all that a batch made to it. */
export interface Commit {
  readonly root: Root;
  readonly writes: Write[];
  readonly action: string | undefined;
  readonly previous: unknown;
  /** What the updaters gave. Differs from `state` if a plugin amended it. */
  proposed: unknown;
  state: unknown;
  /** The commits made together with this one, itself included. */
  group?: readonly Commit[];
}

const probe = /* @__PURE__ */ signal(0);

// Both are set only for the length of a synchronous call, so nothing carries over between apps.
let staged: Commit[] | undefined;
let observer: ((write: Write, root: Root) => void) | undefined;

/** The write path: every change to every store goes through here. Returns whether state changed. */
export function dispatch(root: Root, write: Write): boolean {
  // Inside a template or `computed`, this raises Angular's NG0600 before anything has changed.
  probe.set(0);
  return untracked(() => {
    observer?.(write, root);
    const answer = root.intercept?.(write);
    if (answer !== undefined) return answer;
    const commit = propose(root, write, root.tree.value);
    if (staged && !write.forced && write.origin !== 'storage') {
      staged.push(commit);
      show(commit, write.hint);
    } else if (!changes(commit)) {
      root.onIdle?.forEach((record) => record(commit));
    } else {
      if (!write.forced && !approve(commit)) return false;
      show(commit, commit.state === commit.proposed ? write.hint : undefined);
      announce([commit]);
    }
    return changes(commit);
  });
}

/** Runs the updater and compares. An equal state counts as the previous one. */
export function propose(root: Root, write: Write, previous: unknown): Commit {
  const next = exclusively(root, write.update, previous);
  // A loose `equal` must not keep the store from what storage holds.
  const exact = write.forced || write.origin === 'storage';
  const state = !exact && root.equal(previous, next) ? previous : next;
  return {
    root,
    writes: [write],
    action: write.action,
    previous,
    proposed: state,
    state,
    group: undefined,
  };
}

/** Whether a commit changes the state. */
export function changes({ previous, state }: Commit): boolean {
  return !Object.is(previous, state);
}

/** Asks the plugins. Returns whether the commit, as they left it, is still a change. */
export function approve(commit: Commit): boolean {
  if (!commit.root.reviewers.size) return true;
  for (const review of commit.root.reviewers) {
    if (!exclusively(commit.root, review, commit)) return false;
  }
  return commit.state === commit.proposed || !commit.root.equal(commit.previous, commit.state);
}

function show({ root, state }: Commit, hint?: Hint): void {
  root.guard?.(state);
  root.tree.update(state, hint);
}

function announce(group: Commit[]): void {
  let heard = false;
  for (const commit of group) {
    commit.group = group;
    commit.root.committed = commit.state;
    heard ||= commit.root.recorders.size > 0;
  }
  if (heard)
    deliverAfter(() =>
      group.forEach((commit) => commit.root.recorders.forEach((record) => record(commit))),
    );
}

function exclusively<A, R>(root: Root, fn: (arg: A) => R, arg: A): R {
  if (root.busy) {
    const advice = 'Wrote inside an updater or beforeChange. Return the new state instead.';
    throw new SignalStoreError('nested-write', root.name, advice);
  }
  root.busy = true;
  try {
    return fn(arg);
  } finally {
    root.busy = false;
  }
}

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
  const outer = staged;
  const commits: Commit[] = (staged = outer ?? []);
  const start = commits.length;
  try {
    fn();
    staged = outer;
    return outer ? commits.slice(start).some(changes) : untracked(() => settle(commits, action));
  } catch (error) {
    // An outer batch may catch this and go on, without these writes.
    for (const { root, previous } of commits.splice(start).reverse()) {
      untracked(() => root.tree.update(outer ? previous : root.committed));
    }
    throw error;
  } finally {
    staged = outer;
  }
}

/** Ends a batch: makes one commit per store, and takes the rest of the write path. */
function settle(commits: Commit[], action: string | undefined): boolean {
  const merged = new Map<Root, Commit>();
  for (const { root, writes } of commits) {
    const { committed: previous, tree } = root;
    const state = root.equal(previous, tree.value) ? previous : tree.value;
    if (!merged.has(root))
      merged.set(root, { root, writes: [], action, previous, proposed: state, state });
    merged.get(root)?.writes.push(...writes);
  }
  const group = [...merged.values()].filter(changes);
  const approved = group.every(approve);
  for (const commit of merged.values()) {
    if (!approved) commit.state = commit.previous;
    else if (!changes(commit)) commit.root.onIdle?.forEach((record) => record(commit));
    show(commit);
  }
  if (approved) announce(group);
  return approved && group.length > 0;
}

/** The writes of the open batch so far, if one is open. */
export function stagedWrites(): Write[] | undefined {
  return staged?.flatMap(({ writes }) => writes);
}

/** Runs `fn`, showing each write that it makes to `onWrite` first. */
export function observeWrites<R>(onWrite: (write: Write, root: Root) => void, fn: () => R): R {
  const outer = observer;
  observer = (write, root) => {
    outer?.(write, root);
    onWrite(write, root);
  };
  try {
    return fn();
  } finally {
    observer = outer;
  }
}
