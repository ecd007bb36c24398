import { filter, fromEvent, merge, Observable } from 'rxjs';

/** Tells every tab, this one included, that what is stored under `key` has changed. */
export function announce(key: string): void {
  const channel = new BroadcastChannel(key);
  channel.postMessage(0);
  channel.close();
}

/** Emits when another tab may have changed what is stored under `key`. */
export function changesElsewhere(key: string, local: boolean): Observable<unknown> {
  // A broadcast can overtake a change to local storage. The `storage` event cannot.
  if (local)
    return fromEvent<StorageEvent>(window, 'storage').pipe(
      filter((event) => (event.key ?? key) === key),
    );
  return new Observable((subscriber) => {
    const channel = new BroadcastChannel(key);
    channel.onmessage = (): void => subscriber.next(key);
    return () => channel.close();
  });
}

/** Emits when the page may run for the last time, and when it runs again after missing events. */
export function pageTransitions(): Observable<unknown> {
  return merge(
    ...['pagehide', 'pageshow'].map((type) => fromEvent(window, type)),
    ...['visibilitychange', 'freeze', 'resume'].map((type) => fromEvent(document, type)),
  );
}
