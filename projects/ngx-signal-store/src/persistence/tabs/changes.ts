import { filter, fromEvent, map, Observable } from 'rxjs';
import { broadcast, messages } from '../../utils/channel';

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
