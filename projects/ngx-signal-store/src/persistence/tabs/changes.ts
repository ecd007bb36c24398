import { filter, fromEvent, map, merge, Observable } from 'rxjs';
import { attempt } from '../../utils/attempt';

/** Sends messages to every tab, this one included. A frozen tab gets them when it wakes. */
export function broadcast(name: string, ...data: unknown[]): void {
  const channel = openChannel(name);
  for (const message of data) channel?.postMessage(message);
  channel?.close();
}

/** The messages on a channel. */
export function messages(name: string): Observable<unknown> {
  return new Observable((subscriber) => {
    const channel = openChannel(name);
    if (channel) channel.onmessage = ({ data }): void => subscriber.next(data);
    return () => channel?.close();
  });
}

/** jsdom has no channels, and Firefox throws if cookies are blocked. */
function openChannel(name: string): BroadcastChannel | undefined {
  return attempt(() => new BroadcastChannel(name));
}

/** Longer texts are not sent along with the news of their save, since each tab gets a copy. */
const MAX_SENT = 1_000_000;

/** Tells the tabs that use a storage other than local storage of a save, or of a removal. */
export function announceChange(key: string, text: string | null): void {
  broadcast(key, text && text.length > MAX_SENT ? '' : text);
}

/** What other tabs store under `key`: a text, `''` if that is not known, or `null` for a removal. */
export function changesElsewhere(key: string, local: boolean): Observable<string | null> {
  // A broadcast can overtake a change to local storage. The `storage` event cannot.
  return local
    ? fromEvent<StorageEvent>(window, 'storage').pipe(
        filter((event) => (event.key ?? key) === key),
        map((event) => event.newValue),
      )
    : messages(key).pipe(map((data) => (typeof data === 'string' ? data : null)));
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
