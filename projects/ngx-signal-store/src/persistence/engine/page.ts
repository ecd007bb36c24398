import type { NgZone } from '@angular/core';
import { filter, fromEvent, map, merge, Observable, Subscription } from 'rxjs';
import type { Slot } from './slot';

/** A store of this page has saved or removed its data. */
interface PageChange {
  readonly slot: Slot;
  readonly removed: boolean;
}

/** Emits `true` when the page may run for the last time, and `false` when it may have missed events. */
export function pageTransitions(): Observable<boolean> {
  return merge(
    ...['pagehide', 'pageshow'].map((type) => fromEvent(window, type)),
    ...['visibilitychange', 'freeze', 'resume'].map((type) => fromEvent(document, type)),
  ).pipe(
    map(({ type }) =>
      type === 'visibilitychange' ? document.hidden : type === 'pagehide' || type === 'freeze',
    ),
  );
}

/**
 * Gives a switch for a `beforeunload` listener. Firefox may stop a closing page's script during `pagehide`.
 * It also keeps a page with such a listener out of the back/forward cache, so it is on only while needed.
 */
export function unloadListener(listener: () => void, zone: NgZone): (on: boolean) => void {
  let subscription: Subscription | undefined;
  return (on) => {
    if (!on) subscription = void subscription?.unsubscribe();
    else {
      subscription ??= zone.runOutsideAngular(() =>
        fromEvent(window, 'beforeunload').subscribe(listener),
      );
    }
  };
}

/** Tells the other stores of this page of a change. The `storage` event reaches only other pages. */
export function tellPage(change: PageChange): void {
  window.dispatchEvent(new CustomEvent(eventFor(change.slot), { detail: change }));
}

/** Emits when another store of this app, or any store in the same web storage, changes a slot's key. */
export function changesInPage(own: Slot): Observable<'' | null> {
  return fromEvent<CustomEvent<PageChange>>(window, eventFor(own)).pipe(
    filter(({ detail: { slot } }) => slot !== own),
    filter(({ detail: { slot } }) => slot.app === own.app || (!!own.web && slot.web === own.web)),
    map(({ detail }) => (detail.removed ? null : '')),
  );
}

function eventFor({ key }: Slot): string {
  return `signal-store change ${key}`;
}
