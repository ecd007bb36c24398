import { InjectionToken } from '@angular/core';
import type { Root } from '../core/root';
import type { Moment } from '../utils/moment';

/** One logout. */
export interface Logout {
  readonly time: number;
  /** Another page has logged out, and has cleared the storages that it can reach. */
  readonly remote?: boolean;
  /** It concerns only the stores whose saved data that page shares. */
  readonly sharedOnly?: boolean;
  /** It was asked for in all tabs. */
  readonly allTabs?: boolean;
  /** The work that it has started in storages. */
  readonly work: unknown[];
}

/** What one app knows of logouts, and of the other restarts of its stores. */
export interface Logouts {
  /** The live root stores without `keepOnLogout`. Not a `Set`, which is rebuilt each time that it empties. */
  readonly roots: Root[];
  /** What it does at a logout, before it restarts any of the given stores. */
  readonly hooks: Set<(logout: Logout, roots: readonly Root[]) => void>;
  /** What it does when the epoch of any store has ended. */
  readonly restarted: Set<(root: Root) => void>;
  /** What it does after each logout. */
  done?(): void;
  /** For each store whose storage key follows a signal: switches it now if that has changed. */
  readonly keyChecks: Set<() => void>;
  /** When this app was last logged out. */
  last?: Moment;
}

/** The logouts of one app. */
export const LOGOUTS = /* @__PURE__ */ new InjectionToken<Logouts>('logouts', {
  factory: (): Logouts => ({
    roots: [],
    hooks: new Set(),
    restarted: new Set(),
    keyChecks: new Set(),
  }),
});

/** Switches each store whose `key` function gives another key, without waiting for change detection. */
export function checkKeys(logouts: Logouts | null): void {
  logouts?.keyChecks.forEach((check) => check());
}
