import { NgZone, Signal, signal, untracked } from '@angular/core';
import { decode } from '../codec/codec';
import { encodeState } from '../codec/encode-state';
import { LOGOUTS } from '../logout/logouts';
import type { Connection } from '../sources/source';
import { SignalStoreError } from '../utils/errors';
import { isServer } from '../utils/platform';
import { report } from '../utils/report';
import { InjectorOptions, lifetimeOf, register, requireInjector } from '../utils/lifetime';
import { ReconnectingSocket, SocketConfig } from './socket';
import { Channel, channels, occur, StoreEvent } from './store-event';

/** The close code with which a server asks its clients to try again later. */
const TRY_AGAIN_LATER = 1013;

/** The options of `relayEvents`. */
export interface RelayOptions extends InjectorOptions {
  /** How many events wait while offline. Later ones are not sent. Default: 100. */
  maxQueue?: number;
  /** The longest message that is sent or read, in characters. Default: 65,536. */
  maxLength?: number;
}

/** The result of `relayEvents`. */
export interface Relay extends Connection {
  readonly connected: Signal<boolean>;
}

/**
 * Shares events with other pages through a WebSocket server that passes each message on.
 *
 * @example
 * readonly relay = relayEvents({ url: 'wss://example.com/events' }, [this.ordered]);
 */
export function relayEvents(
  socketConfig: string | SocketConfig,
  events: readonly StoreEvent<unknown>[],
  options: RelayOptions = {},
): Relay {
  const { maxQueue = 100, maxLength = 65_536 } = options;
  const injector = requireInjector('relayEvents', options);
  const byName = new Map<unknown, Channel>();
  for (const event of events) {
    const channel = channels.get(event);
    if (!channel || byName.has(event.name)) {
      throw new SignalStoreError(
        'bad-argument',
        'relayEvents',
        'Each event must be created by storeEvent(), and must have a unique name.',
      );
    }
    channel.sender ??= Math.random().toString(36).slice(2);
    byName.set(event.name, channel);
  }

  const lifetime = lifetimeOf(injector);
  const connected = signal(false);
  const relay: Relay = {
    connected: connected.asReadonly(),
    disconnect: () => lifetime.unsubscribe(),
  };
  if (isServer(injector)) return relay;

  const zone = injector.get(NgZone);
  const queue: string[] = [];
  const fail = (advice: string, cause?: unknown): void =>
    report(injector, new SignalStoreError('relay-failed', 'relayEvents', advice, cause));

  function share(event: string, value: unknown): void {
    try {
      const text = JSON.stringify({
        event,
        value: encodeState(event, value),
        from: byName.get(event)?.sender,
      });
      if (text.length > maxLength) throw new Error(`It is longer than maxLength, ${maxLength}`);
      if (!queue.length && socket.send(text)) return;
      if (queue.length < maxQueue) queue.push(text);
      else throw new Error(`The offline queue is at maxQueue, ${maxQueue}`);
    } catch (cause) {
      fail(`The event "${event}" was not sent. Send less, or raise the limit.`, cause);
    }
  }

  function receive(data: string | ArrayBuffer): void {
    try {
      const text = typeof data === 'string' ? data : new TextDecoder().decode(data);
      if (text.length > maxLength) throw new Error(`It is longer than maxLength, ${maxLength}`);
      const message = JSON.parse(text) as {
        event?: unknown;
        value?: unknown;
        from?: unknown;
      } | null;
      const channel = byName.get(message?.event);
      if (!channel) throw new Error(`No event is named ${JSON.stringify(message?.event)}`);
      if (message?.from !== channel.sender) {
        zone.run(() => occur(channel.subject, { value: decode(message?.value), relayed: true }));
      }
    } catch (cause) {
      fail('A message was ignored. Check what the server sends.', cause);
    }
  }

  const setConnected = (value: boolean): void => untracked(() => connected.set(value));
  const socket = new ReconnectingSocket(
    typeof socketConfig === 'string' ? { url: socketConfig } : socketConfig,
    {
      message: receive,
      failed: fail,
      opened() {
        while (queue.length && socket.send(queue[0])) queue.shift();
        setConnected(true);
      },
      closed(refused, code) {
        setConnected(false);
        if (code === TRY_AGAIN_LATER) queue.unshift(...refused);
        else if (refused.length) {
          fail(
            `The server closed the new connection with code ${code}, so ${refused.length} events may be lost. Check the server's log.`,
          );
        }
      },
    },
  );

  byName.forEach(({ subject }, name) =>
    lifetime.add(
      subject.subscribe(({ value, relayed }) => relayed || share(name as string, value)),
    ),
  );
  register(
    injector.get(LOGOUTS).hooks,
    ({ sharedOnly }) => sharedOnly || (queue.splice(0), socket.forget()),
    lifetime,
  );
  lifetime.add(() => setConnected(false));
  lifetime.add(socket);
  // With zone.js, the timers of an offline relay would keep the app from ever being stable.
  if (!lifetime.closed) zone.runOutsideAngular(() => socket.connect());
  return relay;
}
