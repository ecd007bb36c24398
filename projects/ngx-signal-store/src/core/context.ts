import type { Commit, Root } from './root';
import type { Operation, Write } from './write';

/** What the write path and the features need of a batch. */
export interface OpenBatch {
  /** Takes in an operation that has run. */
  add(commit: Commit): void;
  /** The operations that it and the batches around it have made in a store. */
  operations(root: Root): readonly Operation[];
  /** Commits those operations now, because what comes next can be part of no batch. */
  commitEarly(root: Root): void;
}

type Dispatch = (root: Root, write: Write) => boolean;

/** What a call further up the stack has asked for. It ends with that call, so no two apps share it. */
export const context: {
  batch?: OpenBatch;
  /** Takes each write that a store is asked to make, in place of `dispatch`. */
  dispatch?: Dispatch & {
    /** What it makes of a write, and where that goes then. */
    readonly stages?: { describe(write: Write, root: Root): Write; readonly last: Dispatch };
  };
  /** Is shown each write first. */
  observer?: (write: Write, root: Root) => void;
  /** The observers that a task which is called now keeps for its later writes. */
  inherited?: ReadonlySet<(write: Write) => void>;
  /** Connections pass over their values, unless they were made under this same token. */
  muted?: object;
} = {};
