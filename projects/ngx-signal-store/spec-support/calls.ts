import { task, TaskOptions } from 'ngx-signal-store';
import { Subject } from 'rxjs';
import { inApp } from './app';

/** Starts a call of a task of its own, which the test ends by hand. */
export function begin<R = void>(options: TaskOptions<void, R>) {
  const reply = new Subject<R>();
  void inApp(() => task(() => reply, { onError: () => undefined, ...options }))();
  return {
    succeed(value: R) {
      reply.next(value);
      reply.complete();
    },
    fail: () => reply.error(new Error('refused')),
  };
}

/** Makes an optimistic write. */
export const attempt = (optimistic: () => unknown) => begin({ optimistic });

/** Writes as the `onSuccess` of another call does. */
export const refetch = (onSuccess: () => unknown) => begin({ onSuccess }).succeed();
