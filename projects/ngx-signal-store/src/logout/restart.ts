import { Injector, untracked } from '@angular/core';
import { deliverAfter, enqueue } from '../core/delivery';
import { dispatch } from '../core/dispatch';
import type { Root } from '../core/root';
import { momentAt } from '../utils/moment';
import { endEpoch } from './epoch';
import { Logout, LOGOUTS } from './logouts';

/** Logs an app out, or only some of its stores. Listeners wait until none of those holds the last user's state. */
export function logOut(
  app: Injector,
  logout: Logout,
  concerns: (root: Root) => unknown = () => true,
): void {
  const logouts = app.get(LOGOUTS);
  const roots = logouts.roots.filter(concerns);
  logouts.last = momentAt(logout.time);
  untracked(() =>
    deliverAfter(() => {
      for (const hook of [...logouts.hooks]) hook(logout, roots);
      for (const root of roots) restart(root, logout);
      enqueue(() => logouts.done?.());
    }),
  );
}

/** Takes a root store back to its defaults, and ends its epoch. */
export function restart(root: Root, logout?: Logout): void {
  root.first = root.initial;
  dispatch(root, {
    update: () => root.initial,
    cause: logout && !logout.remote ? 'start' : 'switch',
    verb: logout ? 'restartAll' : 'switch key',
  });
  endEpoch(root, logout);
  root.injector.get(LOGOUTS).restarted.forEach((hook) => hook(root));
}
