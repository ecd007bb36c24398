import { defer, Observable, repeat, retry, throwError, timer } from 'rxjs';
import { webSocket, WebSocketSubjectConfig } from 'rxjs/webSocket';

/** Where a relay connects to. It serializes by itself. */
export type SocketConfig = Pick<
  WebSocketSubjectConfig<unknown>,
  'url' | 'protocol' | 'WebSocketCtor' | 'openObserver' | 'closeObserver'
>;

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 10_000;

/**
 * The messages of a socket that reconnects with back-off. `onChange` gets a way to send each time
 * it opens, and nothing each time it closes.
 */
export function reconnecting(
  config: SocketConfig,
  onChange: (send?: (text: string) => void) => void,
): Observable<string | ArrayBuffer> {
  let failures = 0;
  let opened = Infinity;
  // The random part keeps the clients of a restarted server from all coming back at once.
  const wait = (): Observable<unknown> => {
    onChange();
    // A server that accepts and hangs up at once is failing too.
    if (Date.now() - opened > LONGEST_WAIT_MS) failures = 0;
    opened = Infinity;
    return timer(
      Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** failures++) * (1 - Math.random() / 4),
    );
  };
  return defer(() => {
    const socket = webSocket<string | ArrayBuffer>({
      ...config,
      binaryType: 'arraybuffer',
      serializer: (text) => text,
      deserializer: ({ data }) => data,
      openObserver: {
        next(event) {
          opened = Date.now();
          config.openObserver?.next(event);
          onChange((text) => socket.next(text));
        },
      },
    });
    return socket;
  }).pipe(
    // A drop arrives as an event. A real error, such as a malformed URL, would only repeat.
    retry({ delay: (error) => (error instanceof Error ? throwError(() => error) : wait()) }),
    repeat({ delay: wait }),
  );
}
