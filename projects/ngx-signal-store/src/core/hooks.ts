import type { Subscription } from 'rxjs';
import type { Commit } from './commit';
import { enlist } from './lifetime';
import type { Root } from './root';

/**
 * How a feature listens to the write path. All but `review` are told at the moment itself, and must
 * neither write nor throw: whatever may do so goes through `enqueue`.
 */
export interface Hooks {
  /** Asked before a commit. May replace `commit.state`, or return `false` to veto. */
  review?(commit: Commit): boolean;
  /** A change. `group` is all that were made together with it, in other stores too. */
  record?(commit: Commit, group: readonly Commit[]): void;
  /** A change by time travel, which is on screen but is not the store's present. */
  travel?(commit: Commit): void;
  /** A write that changed nothing. Replayed on another state, it may. */
  idle?(commit: Commit): void;
  /** The store was logged out. No listener has heard of it yet. */
  logout?(): void;
}

/** Attaches hooks to a root store until `life` ends or, without one, for good. */
export function addHooks(root: Root, hooks: Hooks, life?: Subscription): void {
  enlist((root.hooks ??= new Set()), hooks, life);
}
