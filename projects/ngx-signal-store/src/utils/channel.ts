import { Observable } from 'rxjs';
import { attempt } from './attempt';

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

/** Opens a channel if that is possible. jsdom has none, and Firefox throws if cookies are blocked. */
export function openChannel(name: string): BroadcastChannel | undefined {
  return attempt(() => new BroadcastChannel(name));
}
