import { untracked } from '@angular/core';
import { distinctUntilChanged, filter, map, Observable, Subscriber, Subscription } from 'rxjs';
import { deliverAfter, enqueue } from '../core/delivery';
import { addHooks, changes, Commit } from '../core/root';
import { siteOf } from './call-site';
import { Change, changeAt } from './change';
import type { Place } from './place';

/** Delivers each commit to a subscriber, until it leaves or the place's store is destroyed. */
function listen(
  { root, owner }: Place,
  subscriber: Subscriber<unknown>,
  next: (commit: Commit) => void,
  start?: () => void,
): void {
  const display = (commit: Commit): void => {
    commit = root.overlay?.shown(commit) ?? commit;
    if (changes(commit)) enqueue(() => next(commit));
  };
  const end = new Subscription(() => subscriber.complete());
  subscriber.add(end);
  addHooks(root, { display }, end);
  if (start) untracked(() => deliverAfter(start));
  owner.lifetime.add(end);
}

/** The changes at a place, in commit order. */
export function changesAt<T>(place: Place<T>): Observable<Change<T>> {
  return new Observable<Commit>((subscriber) => {
    // By the time that a listener runs, the method that wrote may have returned.
    if (typeof ngDevMode === 'undefined' || ngDevMode) {
      addHooks(
        place.root,
        { display: (commit) => (changes(commit) || place.root.overlay) && siteOf(commit) },
        subscriber,
      );
    }
    listen(place, subscriber, (commit) => subscriber.next(commit));
  }).pipe(
    map((commit) => changeAt(place, commit)),
    filter((change) => !!change),
  );
}

/** The value at a place: the current one at once, then each new one in commit order. */
export function valuesAt<T>(place: Place<T>): Observable<T> {
  return new Observable((subscriber) => {
    const current = (): void => subscriber.next((place.root.overlay ?? place.root).displayed);
    listen(place, subscriber, (commit) => subscriber.next(commit.state), current);
    place.follow(current, subscriber);
  }).pipe(
    map((state) => place.get(state)),
    distinctUntilChanged(Object.is),
  );
}
