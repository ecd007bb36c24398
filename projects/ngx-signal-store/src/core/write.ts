import type { Subscription } from 'rxjs';
import type { KeyPath } from '../diff/parts';
import type { Dictionary } from '../utils/objects';
import type { Axis } from './axis';
import type { Cause } from './cause';
import type { Owner } from './owner';

/** A pure function that returns the next state. It may be replayed on another state. */
export type Updater<S> = (state: S) => S;

/** Which parts of a value one run of an updater has written. While it is empty, any part may have changed. */
export interface WriteSet {
  /** Whether the keys below are properties, row ids or indexes. */
  axis?: Axis;
  /** The only keys that have changed. */
  keys?: readonly unknown[];
  /** The only keys that the updater reads or writes, on any state. */
  named?: readonly unknown[];
  /** If it has written only one key: the write set inside that. */
  inner?: WriteSet;
  /** The fields that it was given for a row, which count even if they differ in nothing or the row is absent. */
  given?(id: unknown): Dictionary | undefined;
  /** The ids of the rows that it creates. They count as added, even if a reply has brought them first. */
  creates?: readonly unknown[];
  /** Set if a hook has changed other parts too. `keys` then only serve to name the write. */
  incomplete?: boolean;
  /** The containers inside the value that it fills or empties, as opposed to replacing or removing them. */
  containers?: readonly KeyPath[];
}

/** An updater of the library's own, which may fill in a write set. An app's updater never sees one. */
export type Update<S = unknown> = (state: S, writeSet: WriteSet) => S;

/** An updater, why it is run, and what to call it. */
export interface Write<S = unknown> {
  update(state: S, writeSet: WriteSet): S;
  readonly cause: Cause;
  /** The name that the user gave. Like `verb`, it is only ever displayed. */
  readonly action?: string;
  /** The name to use when nothing better is known. */
  readonly verb?: string;
  /** The store that was called, which may be a mounted one. */
  readonly owner?: Owner;
  /**
   * Identifies the call of a task, so that its optimistic writes and those of its success are one
   * undo step. It ends with the call.
   */
  readonly call?: Subscription;
}

/**
 * A write that the write path has taken in. It refers to no state, so thousands can be kept for a
 * replay.
 */
export interface Operation {
  readonly write: Write;
  /** The write's updater, with what `prepare` hooks have wrapped around it. */
  update: Update;
  /**
   * The write set of its first run. On a replay, the commit has a copy of the operation with a new
   * one.
   */
  readonly writeSet: WriteSet;
  /** If a plugin amended the commit that this operation ended: the state before and after that. */
  amendment?: readonly [proposed: unknown, state: unknown];
  /** Is called if the batch that the operation is in is taken back. */
  revoked?(): void;
}

/** The operation for a write that has not run yet. */
export function operationOf(write: Write): Operation {
  return { write, update: write.update, writeSet: {} };
}

/** The paths outside which an updater reads and writes nothing. The empty path is the whole value. */
export function namedPaths(
  { axis, named, inner, incomplete }: WriteSet,
  path: KeyPath = [],
): KeyPath[] {
  // A lens reads all of its parent.
  if (!axis || axis.transient || !named || incomplete) return [path];
  return named.flatMap((key) => (inner ? namedPaths(inner, [...path, key]) : [[...path, key]]));
}
