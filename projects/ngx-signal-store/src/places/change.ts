import { CAUSES, ChangeOrigin } from '../core/cause';
import { causeOf, Commit } from '../core/root';
import type { Operation } from '../core/write';
import { siteOf } from './call-site';
import { methodName } from './method-name';
import type { Place } from './place';

/** One change to a store, as `changes$` and plugins see it. */
export interface Change<S = unknown> {
  /** The store's name. */
  readonly store: string;
  /** The name that was given to the write, or else what it did, such as `set promo`. */
  readonly action: string;
  /** In dev mode: the store's method that made the change, if one did. It is not enumerable. */
  readonly method?: string;
  readonly previous: S;
  readonly state: S;
  readonly origin: ChangeOrigin;
}

/** What a commit changed at a place, if anything. */
export function changeAt<S>(place: Place<S>, commit: Commit): Change<S> | undefined {
  const previous = place.get(commit.previous);
  const state = place.get(commit.state);
  if (Object.is(previous, state)) return undefined;
  const change = {
    store: place.owner.name,
    action: actionOf(commit),
    previous,
    state,
    origin: originOf(commit),
  };
  if (typeof ngDevMode === 'undefined' || ngDevMode) {
    const site = siteOf(commit);
    Object.defineProperty(change, 'method', { get: () => methodName(commit, site) });
  }
  return change;
}

/** Where a commit came from. */
export function originOf(commit: Commit): ChangeOrigin {
  return CAUSES[causeOf(commit)].origin;
}

/** The name of a commit. */
export function actionOf({ action, operations }: Commit): string {
  return action ?? (operations.length > 1 ? 'batch' : describe(operations[0]));
}

function describe({ write, writeSet }: Operation): string {
  const path: string[] = [];
  for (let set = writeSet; set.keys; set = set.inner ?? {}) {
    path.push(set.keys.map(String).join(', '));
  }
  return write.action ?? write.verb ?? `set ${path.join('.') || 'state'}`;
}
