import type { Commit, Write } from './commit';
import type { Root } from './root';

/** What a call further up the stack has asked for. It ends with that call, so no two apps share it. */
export const ongoing: {
  /** The commits of the open batch, one for each write. */
  batch?: Commit[];
  /** Is shown each write first. */
  observer?: (write: Write, root: Root) => void;
  /** Connections pass over their values, unless they were made under this same token. */
  muted?: object;
} = {};
