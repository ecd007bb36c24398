import type { Hint } from './axis';
import type { Owner } from './owner';

/** A pure function that returns the next state. It may be replayed on another state. */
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
  /** Default: `'local'`. */
  origin?: ChangeOrigin;
  /** The store that was called, which may be a mounted one. */
  owner?: Owner;
  /** Logout and time travel: plugins are not asked, and no batch can take it back. */
  forced?: boolean;
  /** It came from a connected source or from storage, not from a call. */
  background?: boolean;
  /** It writes values that do not depend on the state, as `set` does. */
  plain?: boolean;
  /** It brings data from outside the app, which goes underneath optimistic writes. */
  outside?: boolean;
  /** A first load or a rollback: it shows the result of replaying the pending writes. */
  replayed?: boolean;
  /** If it only removes rows by id: those ids. */
  removes?: readonly unknown[];
  /** It gives a row another id. What optimistic writes show of that row follows it. */
  renames?: readonly [from: unknown, to: unknown];
  /** Called if the batch that it was made in is taken back. */
  revoked?(): void;
}
