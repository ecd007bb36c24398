import { InjectionToken } from '@angular/core';
import { deliverAfter } from './delivery';
import type { Root } from './root';
import { ChangeOrigin, dispatch } from './write';

/** What one app does at logout besides restarting its stores. A hook may return a promise. */
export const LOGOUT_HOOKS = /* @__PURE__ */ new InjectionToken<Set<() => unknown>>('logout hooks', {
  factory: () => new Set(),
});

/** Takes a root store back to its defaults, and has its features forget all that came before. */
export function logOut(root: Root, origin: ChangeOrigin): void {
  deliverAfter(() => {
    root.first = root.initial;
    dispatch(root, { update: () => root.initial, verb: 'restartAll', origin, forced: true });
    root.logouts = (root.logouts ?? 0) + 1;
    root.onLogout?.forEach((forget) => forget());
  });
}
