import type { Commit, Root } from './root';
import type { Operation, Write } from './write';

/** What the write path and the features need of a batch. */
export interface OpenBatch {
  /** Takes in an operation that has run. */
  add(commit: Commit): void;
  /** The operations that it and the batches around it have made in a store. */
  operations(root: Root): readonly Operation[];
  /**
   * Commits those operations now, before a write that cannot be part of a batch, such as a logout.
   */
  commitEarly(root: Root): void;
}

/** What a call further up the stack has asked for. It ends with that call, so no two apps share it. */
interface Context {
  batch?: OpenBatch;
  /** Changes each write that a store is asked to make, for example to give it another cause. */
  describe?: (write: Write, root: Root) => Write;
  /** Then takes that write, in place of `dispatch`. */
  dispatch?: (root: Root, write: Write) => boolean;
  /** Is shown each write that is dispatched, just before it runs. */
  observer?: (write: Write, root: Root) => void;
  /** The observers that a task which is called now keeps for its later writes. */
  inherited?: ReadonlySet<(write: Write) => void>;
  /**
   * Set during time travel. A connection ignores its source's values then, unless it was made
   * during that same step.
   */
  muted?: object;
}

/** The current context. */
export const context: Context = {};

/** Runs `fn` with one field of the context replaced. */
export function withContext<K extends keyof Context, R>(key: K, value: Context[K], fn: () => R): R {
  const outer = context[key];
  context[key] = value;
  try {
    return fn();
  } finally {
    context[key] = outer;
  }
}
