import { Injector, signal } from '@angular/core';
import { task } from 'ngx-signal-store';
import { uuid } from './format';
import type { Definition, Outbox, OutboxCall } from './types';

/** What an outbox is made of. */
export interface Parts extends Omit<Outbox, 'task'> {
  define(name: string, task: Definition): (arg: unknown) => Promise<unknown>;
}

/** A server has no storage and no later time to send at, so each call runs as a plain task. */
export function onServer(injector: Injector): Parts {
  const none = signal<readonly OutboxCall[]>([]).asReadonly();
  return {
    define: (name, { run, optimistic, onSuccess, onError }) =>
      task((arg: unknown, { signal }) => run(arg, { signal, idempotencyKey: uuid() }), {
        optimistic,
        onSuccess,
        onError,
        name,
        injector,
      }),
    waiting: none,
    rejected: none,
    retry: () => undefined,
    discard: () => false,
  };
}
