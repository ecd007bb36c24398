import { untracked } from '@angular/core';
import { addHooks, causeOf, Commit } from '../core/root';
import { Change, changeAt } from '../places/change';
import { changesAt } from '../places/observe';
import type { Place } from '../places/place';
import { SignalStoreError } from '../utils/errors';
import { report } from '../utils/report';
import { warnIfAsync } from '../utils/warn';

/** The hooks of a plugin, for stores of type `Store` that hold an `S`. */
export interface PluginHooks<S, Store> {
  /** Runs inside the base constructor, so a subclass's fields are not set yet. */
  onInit?(store: Store): void;
  /** Return `false` to veto the change, or `{ state }` to amend it. */
  beforeChange?(change: Change<S>): void | boolean | { state: S };
  /** Runs after each change, in the order of the changes. */
  afterChange?(change: Change<S>): void;
  /** Runs when the store is destroyed. */
  onDestroy?(store: Store): void;
}

/** Attaches a plugin to the store at `place`, for as long as that store lives. */
export function attachPlugin<S>(place: Place<S>, plugin: PluginHooks<S, object>): void {
  const { root, owner } = place;
  const safely = (hook: () => unknown): unknown => {
    try {
      return untracked(hook);
    } catch (cause) {
      return report(
        owner.injector,
        new SignalStoreError(
          'listener-failed',
          owner.name,
          (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
            'A hook of a plugin threw. Fix that hook.',
          cause,
        ),
      );
    }
  };
  const review = (commit: Commit): boolean => {
    const change = changeAt(place, commit);
    const ask = (): unknown => change && plugin.beforeChange?.(change);
    // A rollback cannot be refused, not even by throwing.
    const verdict = causeOf(commit) === 'rollback' ? safely(ask) : ask();
    if (typeof ngDevMode === 'undefined' || ngDevMode) {
      warnIfAsync(verdict, owner.name, 'beforeChange', 'Its veto or amendment is ignored.');
    }
    if ('state' in Object(verdict)) {
      commit.state = place.lift(() => (verdict as { state: S }).state)(commit.state, {});
    }
    return verdict !== false;
  };

  addHooks(root, { review }, owner.lifetime);
  changesAt(place).subscribe((change) => safely(() => plugin.afterChange?.(change)));
  safely(() => plugin.onInit?.(owner.store));
  owner.lifetime.add(() => safely(() => plugin.onDestroy?.(owner.store)));
}
