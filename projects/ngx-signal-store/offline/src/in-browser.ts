import { Injector, NgZone, untracked } from '@angular/core';
import {
  persistenceOf,
  SignalStoreError,
  TaskResult,
  ɵcheckKeys,
  ɵLAYER_STACK,
  ɵlifetimes,
  ɵLOGOUTS,
  ɵonEpochEnd,
  ɵOUTBOXES,
  ɵreport,
  ɵsavedRoots,
} from 'ngx-signal-store';
import { timer } from 'rxjs';
import { Calls } from './calls';
import { Delivery } from './delivery';
import type { Parts } from './on-server';
import { Queue } from './queue';
import type { Root } from './receipts';
import { Sender } from './sender';
import type { Definition, OutboxOptions } from './types';
import { savedCopy } from './values';

/** Joins a queue to the stores, which show its calls, and to the network. */
export function inBrowser(options: OutboxOptions, injector: Injector): Parts {
  const lifetime = ɵlifetimes.lifetimeOf(injector);
  const [zone, stack, logouts] = [
    injector.get(NgZone),
    injector.get(ɵLAYER_STACK),
    injector.get(ɵLOGOUTS),
  ];
  const queue = new Queue(options, injector, lifetime);
  const { root } = queue;
  const { status } = persistenceOf(queue.store);
  const calls = new Calls(queue, stack, (fn, ms) =>
    zone.runOutsideAngular(() => lifetime.add(timer(ms).subscribe(fn))),
  );
  const delivery = new Delivery(queue, calls, stack, options);
  const sender = new Sender(
    queue,
    calls,
    (call, signal) => delivery.deliver(call, signal),
    zone,
    lifetime,
  );

  function forget(): void {
    sender.stop();
    calls.clear();
    queue.restart();
  }
  /** No listener may see the calls on top of the stores that a logout has emptied, and no reply may land there. */
  function logOut(_: unknown, roots: readonly object[]): void {
    if (roots.includes(root) || options.keepOnLogout) forget();
    calls.isSuspended ||= !!options.keepOnLogout;
  }
  /** The layers may have passed over a store that was changing its key, or have met a field that was not set yet. */
  const renewSoon = (): void => queueMicrotask(() => lifetime.closed || calls.renew());

  if (typeof ngDevMode === 'undefined' || ngDevMode) warnOfTwin(root, logouts.roots);
  ɵlifetimes.register(logouts.hooks, logOut, lifetime);
  ɵlifetimes.register(logouts.restarted, renewSoon, lifetime);
  const live = {
    realIds: calls.ids,
    isLoading: () => status() === 'loading',
    catchUp: () => queue.catchUp(),
    doubt: () => (calls.first?.holds() ? calls.first.doubt() : undefined),
  };
  ɵlifetimes.register(injector.get(ɵOUTBOXES), live, lifetime);
  ɵonEpochEnd(root, forget, lifetime);
  lifetime.add(forget);
  queue.store.state$.subscribe(() => {
    calls.follow();
    sender.wake();
  });
  renewSoon();

  function add(
    name: string,
    { onError }: Definition,
    arg: unknown,
    resolve: (result: TaskResult<unknown>) => void,
  ): void {
    if (lifetime.closed) return resolve({ status: 'cancelled' });
    const fail = (error: unknown): void => {
      resolve({ status: 'error', error });
      try {
        if (onError) onError(error, arg);
        else ɵreport(injector, error);
      } catch (thrown) {
        ɵreport(injector, thrown);
      }
    };
    const refuse = (what: string): Error =>
      new SignalStoreError(
        'unsavable',
        root.name,
        `Cannot save ${what} in the argument of "${name}". Pass plain data.`,
      );
    try {
      ɵcheckKeys(logouts);
      calls.resume();
      calls.add(name, savedCopy(arg, refuse), resolve, fail);
    } catch (error) {
      fail(error);
    }
  }

  function retry(id?: string): void {
    ɵcheckKeys(logouts);
    calls.resume();
    if (id === undefined) return sender.endDelay();
    const saved = calls.get(id)?.saved;
    if (saved?.status !== 'rejected') return;
    calls.change({ cause: 'update', verb: `${saved.task} optimistic` }, () => queue.requeue(saved));
  }

  function discard(id: string): boolean {
    ɵcheckKeys(logouts);
    const saved = calls.get(id)?.saved;
    if (!saved || saved.status === 'sending' || saved.status === 'done') return false;
    calls.change({ cause: 'undo', verb: `${saved.task} rollback` }, () => queue.discard(saved));
    return true;
  }

  return {
    define(name, task) {
      untracked(() => calls.define(name, task));
      sender.wake();
      return (arg) => new Promise((resolve) => untracked(() => add(name, task, arg, resolve)));
    },
    waiting: calls.waiting,
    rejected: calls.rejected,
    retry: (id) => untracked(() => retry(id)),
    discard: (id) => untracked(() => discard(id)),
  };
}

function warnOfTwin(root: Root, roots: readonly Root[]): void {
  const keyOf = (each: Root): unknown => ɵsavedRoots.get(each)?.inUse?.key;
  if (roots.some((other) => other !== root && keyOf(other) && keyOf(other) === keyOf(root))) {
    console.warn(
      `[${root.name}] Two outboxes of this app have one storage key. If they write to one store, each call shows twice. Create the outbox once, beside its stores.`,
    );
  }
}
