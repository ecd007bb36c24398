import { InjectionToken, Injector } from '@angular/core';
import type { Write } from './commit';
import type { Hooks } from './hooks';
import type { Life } from './lifetime';
import type { Watch } from './watch';

/** What every store has, root or mounted. */
export interface Owner {
  readonly store: object;
  readonly name: string;
  readonly injector: Injector;
  /** Closes when the store is destroyed, and takes along whatever was added to it. */
  readonly life: Life;
}

/** A store that holds its own state. */
export interface Root extends Owner {
  /** Holds the current state, which includes the writes of an open batch. */
  readonly tree: Watch;
  /** The state as listeners know it. */
  committed: unknown;
  readonly initial: unknown;
  first: unknown;
  readonly equal?: (a: unknown, b: unknown) => boolean;
  guard?: (state: unknown) => void;
  hooks?: Set<Hooks>;
  /** May answer a write in place of the store, as DevTools does while locked or jumped back. */
  intercept?: (write: Write) => boolean | undefined;
  /** The app's count of logouts at this store's last. What was known before that is void. */
  loggedOut?: number;
  /** Set while an updater or a plugin's review runs, whose result would overwrite any other write. */
  busy?: boolean;
}

/** The live root stores of one app. Not a `Set`, which is rebuilt each time that it empties. */
export const ROOTS = /* @__PURE__ */ new InjectionToken<Root[]>('roots', {
  factory: () => [],
});
