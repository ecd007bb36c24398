import type { Subscription } from 'rxjs';
import type { Diff } from '../diff/diff';
import type { Rules } from '../diff/rules';
import { register } from '../utils/lifetime';
import type { Cause } from './cause';
import type { Owner } from './owner';
import type { Watch } from './watch';
import type { Operation, WriteSet } from './write';

/** A store that holds its own state. */
export interface Root extends Owner {
  /** Holds the current state, which includes the writes of an open batch. */
  readonly tree: Watch;
  /** The state that listeners were last told of, without any overlay. */
  displayed: unknown;
  /** The state after the last commit. It differs from `displayed` only during time travel. */
  present: unknown;
  readonly initial: unknown;
  /** The starting state, after any load, transfer or seed. */
  first: unknown;
  readonly equal?: (a: unknown, b: unknown) => boolean;
  /** How its states are compared. */
  readonly rules: Rules;
  guard?: (state: unknown) => void;
  hooks?: Set<Hooks>;
  /** Set while the waiting calls of an outbox are shown on top of the state. */
  overlay?: Overlay;
  /**
   * Lets DevTools refuse a write, or make it on the present while an earlier state is displayed. It
   * returns `undefined` to leave the write to `dispatch`.
   */
  intercept?: (operation: Operation) => boolean | undefined;
  /** Set while an updater or a plugin's review runs, whose result would overwrite any other write. */
  busy?: boolean;
}

/** Shows writes on top of a store's state that are no part of it. Only readers and listeners see them. */
export interface Overlay {
  /** The state underneath. Writes read and replace this, and not the value of the tree. */
  readonly value: unknown;
  update(state: unknown, writeSet?: WriteSet, inBatch?: boolean): void;
  /** What listeners were last told of. */
  readonly displayed: unknown;
  /** A commit as listeners see it. */
  shown(commit: Commit): Commit;
}

/** What holds the state that writes read and replace: the tree, unless that shows more than the state. */
export function holderOf(root: Root): Pick<Overlay, 'value' | 'update'> {
  return root.overlay ?? root.tree;
}

/** One change to a root store: a single write, or all that a batch made to it. */
export interface Commit {
  readonly root: Root;
  readonly operations: readonly Operation[];
  /** The name that the user gave to the batch. */
  readonly action?: string;
  readonly previous: unknown;
  state: unknown;
  /**
   * Set if the operation ran on the confirmed state, which lacks the open optimistic writes. It is
   * another object whenever that state has been rebuilt.
   */
  readonly branch?: object;
  /** What `editsOf` has found, for each part of the state that it was asked about. */
  edits?: Map<Rules, { readonly to: unknown; readonly edits: Diff }>;
}

/** Whether a commit changes the state. */
export function changes({ previous, state }: Commit): boolean {
  return !Object.is(previous, state);
}

/** The cause of a commit. That of a batch is that of its first write. */
export function causeOf({ operations }: Commit): Cause {
  return operations[0].write.cause;
}

/**
 * How a feature listens to the write path. Hooks are called at the moment itself. Only `flush` and
 * `prepare` may write. Only `review` may throw, and not for a rollback. Whatever else may do so goes through
 * `enqueue`.
 */
export interface Hooks {
  /** Makes the writes that the feature has debounced, since the state is about to be handed on. */
  flush?(): void;
  /** Is shown each operation before it runs, and may wrap its updater. */
  prepare?(operation: Operation): void;
  /** Asked before a commit. May replace `commit.state`, or return `false` to veto. */
  review?(commit: Commit): boolean;
  /**
   * One operation has run, and this is what it did alone. It comes before the commit that the operation is
   * part of, and again if a plugin amends that or if the operation is replayed on another state.
   */
  run?(commit: Commit): void;
  /**
   * A commit to the store's present. It is also called if nothing has changed, because a replay on
   * another state may change something.
   */
  record?(commit: Commit): void;
  /** A commit to what is displayed, changed or not. `group` is all that a batch made, in other stores too. */
  display?(commit: Commit, group: readonly Commit[]): void;
  /** Puts a merged state in order. A sorted list sorts itself here. */
  normalize?(state: unknown): unknown;
}

/** Attaches hooks to a root store until `lifetime` ends or, without one, for good. */
export function addHooks(root: Root, hooks: Hooks, lifetime?: Subscription): void {
  register((root.hooks ??= new Set()), hooks, lifetime);
}

/** A merged state, after every `normalize` hook. */
export function normalize(root: Root, state: unknown): unknown {
  for (const hooks of root.hooks ?? []) if (hooks.normalize) state = hooks.normalize(state);
  return state;
}
