import type { Commit, Root } from './root';
import type { Write } from './write';

/** What a call further up the stack has asked for. It ends with that call, so no two apps share it. */
export const context: {
  /** The commits of the open batch, one for each write. */
  batch?: Commit[];
  /** Says more about each write that a store is asked to make. */
  describe?: (write: Write, root: Root) => Write;
  /** Is shown each write first. */
  observer?: (write: Write, root: Root) => void;
  /** The observers that a task which is called now keeps for its later writes. */
  inherited?: ReadonlySet<(write: Write) => void>;
  /** Connections pass over their values, unless they were made under this same token. */
  muted?: object;
} = {};
