import { Subscription } from 'rxjs';
import type { WebSocketSubjectConfig } from 'rxjs/webSocket';

/** The WebSocket of a relay. These options mean the same as in RxJS. */
export type SocketConfig = Pick<
  WebSocketSubjectConfig<unknown>,
  'url' | 'protocol' | 'WebSocketCtor' | 'openObserver' | 'closeObserver'
>;

/** What a `ReconnectingSocket` tells its owner. */
export interface SocketListener {
  message(data: string | ArrayBuffer): void;
  opened(): void;
  /** `refused` is what was sent on a connection that the server ended at once, with that close code. */
  closed(refused: string[], code: number): void;
  failed(advice: string, cause: unknown): void;
}

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 10_000;

/** A server that hangs up this soon has probably read nothing. */
const REFUSAL_MS = 1000;

const OPEN = 1;

/** A WebSocket that reconnects with back-off. RxJS's own drops what is sent while it is closing. */
export class ReconnectingSocket extends Subscription {
  readonly #config: SocketConfig;
  readonly #listener: SocketListener;
  #socket?: WebSocket;
  #timer?: ReturnType<typeof setTimeout>;
  #failures = 0;
  #openedAt = Infinity;
  /** What was sent while the connection was new. */
  #early: string[] = [];

  constructor(config: SocketConfig, listener: SocketListener) {
    super(() => {
      clearTimeout(this.#timer);
      this.#socket?.close();
    });
    this.#config = config;
    this.#listener = listener;
  }

  /** Returns whether the socket was open, and so has taken the text. */
  send(text: string): boolean {
    if (this.#socket?.readyState !== OPEN) return false;
    this.#socket.send(text);
    if (Date.now() - this.#openedAt < REFUSAL_MS) this.#early.push(text);
    else this.#early.length = 0;
    return true;
  }

  /** Makes sure that nothing which was sent so far is offered again. */
  forget(): void {
    this.#early = [];
  }

  connect(): void {
    const { url, protocol, WebSocketCtor = WebSocket } = this.#config;
    let socket: WebSocket;
    try {
      socket = this.#socket = protocol ? new WebSocketCtor(url, protocol) : new WebSocketCtor(url);
    } catch (cause) {
      // Such an error, as for a malformed URL, would only repeat.
      return this.#listener.failed('Cannot open the WebSocket. Check its URL.', cause);
    }
    socket.binaryType = 'arraybuffer';
    socket.onmessage = ({ data }) => this.closed || this.#listener.message(data);
    socket.onopen = (event) => {
      this.#openedAt = Date.now();
      this.#tell(() => this.#config.openObserver?.next(event));
      if (!this.closed) this.#listener.opened();
    };
    socket.onclose = (event) => {
      this.#tell(() => this.#config.closeObserver?.next(event));
      if (!this.closed) this.#retry(event.code);
    };
  }

  #retry(code: number): void {
    const age = Date.now() - this.#openedAt;
    const early = this.#early.splice(0);
    this.#openedAt = Infinity;
    // A server that accepts and hangs up at once is failing too.
    if (age > LONGEST_WAIT_MS) this.#failures = 0;
    const wait = Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** this.#failures++);
    // The random part keeps the clients of a restarted server from all coming back at once.
    this.#timer = setTimeout(() => this.connect(), wait * (1 - Math.random() / 4));
    this.#listener.closed(age < REFUSAL_MS ? early : [], code);
  }

  #tell(observe: () => void): void {
    try {
      observe();
    } catch (cause) {
      this.#listener.failed('An openObserver or closeObserver threw. Fix that callback.', cause);
    }
  }
}
