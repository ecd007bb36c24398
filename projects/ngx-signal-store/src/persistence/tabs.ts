import { filter, fromEvent, map, merge, Observable } from 'rxjs';

/** The channel on which a logout sends its time. Each storage key is a channel too. */
export const LOGOUT_CHANNEL = 'signal-store logout';

/** Sends a message to every tab, this one included. A frozen tab gets it when it wakes. */
export function broadcast(name: string, message = 0): void {
  const channel = new BroadcastChannel(name);
  channel.postMessage(message);
  channel.close();
}

/** The messages on a channel. */
export function messages(name: string): Observable<number> {
  return new Observable((subscriber) => {
    const channel = new BroadcastChannel(name);
    channel.onmessage = ({ data }): void => subscriber.next(data);
    return () => channel.close();
  });
}

/** Emits when another tab may have changed what is stored under `key`. */
export function changesElsewhere(key: string, local: boolean): Observable<unknown> {
  // A broadcast can overtake a change to local storage. The `storage` event cannot.
  return local
    ? fromEvent<StorageEvent>(window, 'storage').pipe(filter((event) => (event.key ?? key) === key))
    : messages(key);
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
