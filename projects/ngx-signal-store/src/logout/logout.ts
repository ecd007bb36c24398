import { InjectionToken } from '@angular/core';
import { context } from '../core/context';
import { deliverAfter } from '../core/delivery';
import { dispatch } from '../core/dispatch';
import type { Root } from '../core/root';
import type { ChangeOrigin } from '../core/write';

/** What one app knows of logouts. */
export interface Logouts {
  /** What it does at one besides restarting its stores. A hook may return a promise. */
  readonly hooks: Set<() => unknown>;
  /** Grows each time that a store is logged out, by this tab or by another. */
  count: number;
  /** When this app last logged out, or 0. */
  time: number;
  /** How many of its logouts are still clearing storage. */
  clearing: number;
}

/** The logouts of one app. */
export const LOGOUTS = /* @__PURE__ */ new InjectionToken<Logouts>('logouts', {
  factory: () => ({ hooks: new Set(), count: 0, time: 0, clearing: 0 }),
});

/** Takes a root store back to its defaults, and has its features forget all that came before. */
export function logOut(root: Root, origin: ChangeOrigin): void {
  deliverAfter(() => {
    root.first = root.initial;
    root.loggedOut = ++root.injector.get(LOGOUTS).count;
    dispatch(root, { update: () => root.initial, verb: 'restartAll', origin, forced: true });
    // Taking back part of an open batch must not bring back what came before.
    for (const staged of context.batch ?? []) {
      if (staged.root === root) staged.previous = root.initial;
    }
    root.hooks?.forEach((hooks) => hooks.logout?.());
  });
}
