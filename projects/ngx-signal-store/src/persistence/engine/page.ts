import { filter, fromEvent, map, merge, Observable } from 'rxjs';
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
