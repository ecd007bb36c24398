import { InjectionToken, WritableSignal } from '@angular/core';
import type { Subscription } from 'rxjs';
import type { Rules } from '../diff/rules';
import { register } from '../utils/lifetime';
import type { Cause } from './cause';
import type { Owner } from './owner';
import type { Watch } from './watch';
import type { Step, Write } from './write';

/** A store that holds its own state. */
export interface Root extends Owner {
  /** Holds the current state, which includes the writes of an open batch. */
  readonly tree: Watch;
  /** The state that listeners were last told of. */
  displayed: unknown;
  /** The state after the last commit. It differs from `displayed` only during time travel. */
  present: unknown;
  readonly initial: unknown;
  first: unknown;
  readonly equal?: (a: unknown, b: unknown) => boolean;
  /** How its states are compared. */
  readonly rules: Rules;
  guard?: (state: unknown) => void;
  hooks?: Set<Hooks>;
  /** May answer a write in place of the store, as DevTools does while locked or jumped back. */
  intercept?: (step: Step) => boolean | undefined;
  /** For a saved store: the options that say which parts are saved. */
  saved?: { readonly pick?: readonly unknown[]; readonly omit?: readonly unknown[] };
  readonly keepOnLogout?: boolean;
  /** Whether another tab's logout at a time concerns this store, since they share its saved data. */
  followsLogout?: (time: number) => boolean;
  /** The app's count of restarts at this store's last. What was known before that is void. */
  restarted?: WritableSignal<number>;
  /** Set while an updater or a plugin's review runs, whose result would overwrite any other write. */
  busy?: boolean;
}

/** The live root stores of one app. Not a `Set`, which is rebuilt each time that it empties. */
export const ROOTS = /* @__PURE__ */ new InjectionToken<Root[]>('roots', {
  factory: () => [],
});

/** One change to a root store: a single write, or all that a batch made to it. */
export interface Commit {
  readonly root: Root;
  readonly steps: Step[];
  /** The name that the user gave to the batch. */
  readonly action?: string;
  previous: unknown;
  /** What the updaters gave. Differs from `state` if a plugin amended it. */
  readonly proposed: unknown;
  state: unknown;
  /** For a batch, until the hooks have run: the commit of each write. */
  parts?: Commit[];
}

/** Whether a commit changes the state. */
export function changes({ previous, state }: Commit): boolean {
  return !Object.is(previous, state);
}

/** The cause of a commit. That of a batch is that of its first write. */
export function causeOf({ steps }: Commit): Cause {
  return steps[0].write.cause;
}

/** One logout. */
export interface Logout {
  readonly time: number;
  /** Another page has logged out, and has cleared the storages that it can reach. */
  readonly remote?: boolean;
  /** It concerns only the stores whose saved data that page shares. */
  readonly sharedOnly?: boolean;
  /** That page is another tab, and has asked for a logout in all tabs. */
  readonly allTabs?: boolean;
  /** The work that it has started in storages. */
  readonly work: unknown[];
}

/**
 * How a feature listens to the write path. All but `review` are told at the moment itself, and must
 * neither write nor throw: whatever may do so goes through `enqueue`.
 */
export interface Hooks {
  /** Is shown each write first, and may wrap its updater. */
  prepare?(step: Step): void;
  /** Asked before a commit. May replace `commit.state`, or return `false` to veto. */
  review?(commit: Commit): boolean;
  /** A commit to the store's present. If it has changed nothing, its replay on another state still may. */
  record?(commit: Commit): void;
  /** A commit to what is displayed, changed or not. `group` is all that a batch made, in other stores too. */
  display?(commit: Commit, group: readonly Commit[]): void;
  /** A pending write was run again on another state. One that is `dropped` was left out. */
  replay?(write: Write, previous: unknown, state: unknown, dropped: boolean): void;
  /** Puts a merged state in order. A sorted list sorts itself here. */
  normalize?(state: unknown): unknown;
  /** The store is about to be logged out, and so is no other yet. */
  beforeLogout?(): void;
  /** The store has restarted, for a logout or for another storage key. No listener has heard of it yet. */
  restart?(logout?: Logout): void;
}

/** Attaches hooks to a root store until `lifetime` ends or, without one, for good. */
export function addHooks(root: Root, hooks: Hooks, lifetime?: Subscription): void {
  register((root.hooks ??= new Set()), hooks, lifetime);
}

/** A merged state, after every `normalize` hook. */
export function normalize(root: Root, state: unknown): unknown {
  for (const hooks of root.hooks ?? []) if (hooks.normalize) state = hooks.normalize(state);
  return state;
}
