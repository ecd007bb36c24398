import { signal, untracked, WritableSignal } from '@angular/core';
import { Subscription } from 'rxjs';
import type { Root } from '../core/root';
import type { Logout } from './logouts';

/**
 * The time in which a root store holds one user's state. A logout or a change of its storage key
 * ends it, and with it whatever was added to it. By then the store is back at its defaults, but no
 * listener has heard of that.
 */
export class Epoch extends Subscription {
  /** The logout that has ended it, if one has. */
  logout?: Logout;
}

const epochs = /* @__PURE__ */ new WeakMap<Root, WritableSignal<Epoch>>();

/** The current epoch of a store. Tracked. */
export function epochOf(root: Root): Epoch {
  if (!epochs.has(root)) epochs.set(root, signal(new Epoch()));
  return epochs.get(root)?.() as Epoch;
}

/** Ends the current epoch of a store. Its teardowns already see the next. */
export function endEpoch(root: Root, logout?: Logout): void {
  const epoch = epochOf(root);
  epochs.get(root)?.set(new Epoch());
  epoch.logout = logout;
  epoch.unsubscribe();
}

/** For what outlasts an epoch: calls `forget` at the end of each, until `lifetime` ends. */
export function onEpochEnd(
  root: Root,
  forget: (logout?: Logout) => void,
  lifetime: Subscription,
): void {
  const epoch = untracked(() => epochOf(root));
  const link = new Subscription(() => {
    if (lifetime.closed) return;
    onEpochEnd(root, forget, lifetime);
    forget(epoch.logout);
  });
  epoch.add(link);
  lifetime.add(link);
}
