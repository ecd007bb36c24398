import type { Hint } from './axis';
import type { Owner, Root } from './root';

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
  /** Default: `'local'`. */
  origin?: ChangeOrigin;
  /** The store that was called, which may be a mounted one. */
  owner?: Owner;
  /** Logout and time travel: plugins are not asked, and no batch can take it back. */
  forced?: boolean;
  /** It came from a connected source or from storage, not from a call. */
  background?: boolean;
  /** Called if the batch that it was made in is taken back. */
  revoked?(): void;
}

/** One change to a root store: a single write, or all that a batch made to it. */
export interface Commit {
  readonly root: Root;
  readonly writes: Write[];
  /** The name that the user gave to the batch. */
  readonly action?: string;
  readonly origin: ChangeOrigin;
  previous: unknown;
  /** What the updaters gave. Differs from `state` if a plugin amended it. */
  readonly proposed: unknown;
  state: unknown;
}

/** Whether a commit changes the state. */
export function changes({ previous, state }: Commit): boolean {
  return !Object.is(previous, state);
}
