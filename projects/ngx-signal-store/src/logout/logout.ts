import { InjectionToken, Injector, signal, untracked, WritableSignal } from '@angular/core';
import { Subject } from 'rxjs';
import { context } from '../core/context';
import { deliverAfter, enqueue } from '../core/delivery';
import { dispatch } from '../core/dispatch';
import { Logout, Root, ROOTS } from '../core/root';

/** What one app knows of logouts. */
export interface Logouts {
  /** What it does at one, before it restarts its stores. */
  readonly hooks: Set<(logout: Logout) => void>;
  /** Emits after each. */
  readonly done: Subject<void>;
  /** For each store whose storage key follows a signal: switches it now if that has changed. */
  readonly keyChecks: Set<() => void>;
  /** Grows each time that a store restarts. */
  restarts: number;
  /** When this app was last logged out, or 0. */
  time: number;
  /** How many of its logouts are still clearing storage. */
  clearing: number;
}

/** The logouts of one app. */
export const LOGOUTS = /* @__PURE__ */ new InjectionToken<Logouts>('logouts', {
  factory: () => ({
    hooks: new Set(),
    done: new Subject(),
    keyChecks: new Set(),
    restarts: 0,
    time: 0,
    clearing: 0,
  }),
});

/** Logs an app out. Listeners wait until no store holds the last user's state. */
export function logOut(app: Injector, logout: Logout): void {
  const logouts = app.get(LOGOUTS);
  const roots = app
    .get(ROOTS)
    .filter(
      (root) => !root.keepOnLogout && (!logout.sharedOnly || root.followsLogout?.(logout.time)),
    );
  logouts.time = logout.time;
  untracked(() =>
    deliverAfter(() => {
      for (const root of roots) root.hooks?.forEach((hooks) => hooks.beforeLogout?.());
      for (const hook of [...logouts.hooks]) hook(logout);
      for (const root of roots) restart(root, logout);
      enqueue(() => logouts.done.next());
    }),
  );
}

/** Takes a root store back to its defaults, and has its features forget all that came before. */
export function restart(root: Root, logout?: Logout): void {
  root.first = root.initial;
  restartsOf(root).set(++root.injector.get(LOGOUTS).restarts);
  dispatch(root, {
    update: () => root.initial,
    verb: logout ? 'restartAll' : 'switch key',
    cause: logout && !logout.remote ? 'start' : 'switch',
  });
  // Taking back part of an open batch must not bring back what came before.
  for (const staged of context.batch ?? []) {
    if (staged.root === root) staged.previous = root.initial;
  }
  root.hooks?.forEach((hooks) => hooks.restart?.(logout));
}

/** A signal that grows each time that a store restarts. */
export function restartsOf(root: Root): WritableSignal<number> {
  return (root.restarted ??= signal(0));
}

/** The app's count of restarts. A store whose key has changed restarts first, so the count includes that. */
export function restartsSoFar(logouts: Logouts | null): number {
  logouts?.keyChecks.forEach((check) => check());
  return logouts?.restarts ?? 0;
}
