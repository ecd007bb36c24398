import { InjectionToken, Injector } from '@angular/core';
import type { Life } from './lifetime';
import type { Watch } from './watch';
import type { Commit, Write } from './write';

/** What every store has, root or mounted. */
export interface Owner {
  readonly store: object;
  readonly name: string;
  readonly injector: Injector;
  /** Closes when the store is destroyed, and takes along whatever was added to it. */
  readonly life: Life;
}

/** A store that holds its own state, and the points at which features attach to it. */
export interface Root extends Owner {
  /** Holds the current state, which includes the writes of an open batch. */
  readonly tree: Watch;
  /** The state as listeners know it. */
  committed: unknown;
  readonly initial: unknown;
  first: unknown;
  readonly equal: (a: unknown, b: unknown) => boolean;
  readonly guard?: (state: unknown) => void;
  /** Asked before a commit. One may replace `commit.state`, or return `false` to veto. */
  readonly reviewers: Set<(commit: Commit) => boolean>;
  /** Told at the moment of a commit. They must neither write nor throw: listeners may. */
  readonly recorders: Set<(commit: Commit) => void>;
  /** Told of writes that change nothing. Replayed on another state, they may. */
  onIdle?: Set<(commit: Commit) => void>;
  /** May answer a write in place of the store, as DevTools does while locked or jumped back. */
  intercept?: (write: Write) => boolean | undefined;
  /** The app's count of logouts at this store's last. What was known before that is void. */
  loggedOut?: number;
  /** Called at each logout, before any listener hears of it. */
  onLogout?: Set<() => void>;
  /** Set while an updater or a reviewer runs, whose result would overwrite any other write. */
  busy: boolean;
}

/** The live root stores of one app. */
export const ROOTS = /* @__PURE__ */ new InjectionToken<Set<Root>>('signal stores', {
  factory: () => new Set(),
});
