import { Injector, NgZone } from '@angular/core';
import {
  EntityId,
  persistenceOf,
  SignalStoreError,
  Target,
  ɵattempt,
  ɵLayerStack,
  ɵcheckKeys,
  ɵLOGOUTS,
  ɵparts,
  ɵreport,
  ɵsavedRoots,
} from 'ngx-signal-store';
import { EmptyError, from, fromEvent, lastValueFrom, Observable, takeUntil } from 'rxjs';
import type { Call } from './call';
import type { Calls } from './calls';
import { packEdits } from './edits';
import { isTemporary, statusOf, toCallError, waitAfter } from './failures';
import { keyOf } from './format';
import { creating, keepWrites, writeOutcome } from './keep';
import type { Queue } from './queue';
import { addReceipt, includes, isOffLimits, Root } from './receipts';
import { isOffline } from './sender';
import type { Definition, OutboxOptions } from './types';
import { savedCopy } from './values';

/**
 * Takes one call from its request to its end, while this tab holds the lock. A success takes three saves,
 * so that it counts once after a crash at any point:
 *
 * 1. The queue marks the call as done, with its reply. From then on, it is not sent again.
 * 2. Each store saves the call's writes, together with a receipt. From then on, it does not take them again.
 * 3. The call leaves the queue.
 */
export class Delivery {
  readonly #queue: Queue;
  readonly #calls: Calls;
  readonly #stack: ɵLayerStack;
  readonly #options: OutboxOptions;
  readonly #injector: Injector;
  /** The calls whose failure without a status has been reported. */
  readonly #reported = new WeakSet<Call>();

  constructor(queue: Queue, calls: Calls, stack: ɵLayerStack, options: OutboxOptions) {
    [this.#queue, this.#calls, this.#stack] = [queue, calls, stack];
    [this.#options, this.#injector] = [options, queue.root.injector];
  }

  /** It stops when the signal aborts, since the queue is another user's by then or has ended. */
  async deliver(call: Call, signal: AbortSignal): Promise<void> {
    const { status, attempts, reply } = call.saved;
    // Any store may have taken the writes of `onSuccess` before the crash.
    if (status === 'done') return this.#finish(call, reply, this.#allStores(), signal);

    // A server would store the draft id, and the row would belong to nothing for good.
    if (this.#calls.isOrphan(call)) {
      const advice = `The call "${call.saved.task}" was not sent, since it names a row that another call has failed to create. Retry that call first.`;
      return this.#fail(
        call,
        new SignalStoreError('bad-argument', this.#queue.root.name, advice),
        false,
      );
    }
    // Other tabs must know that a reply may include the call, and that it cannot be discarded.
    if (!isOffline()) {
      this.#queue.update(call.saved, { status: 'sending', attempts: attempts + 1 });
      await this.#queue.flush();
    }
    if (this.#isStopped(signal) || this.#calls.get(call.saved.id) !== call) return;
    if (isOffline()) return this.#queue.update(call.saved, { status: 'waiting', attempts });

    let request: Observable<unknown> | undefined;
    let result: unknown;
    try {
      const { run } = call.task as Definition;
      request = from(run(call.arg(), { signal, idempotencyKey: keyOf(call.saved) }));
      result = await lastValueFrom(request.pipe(takeUntil(fromEvent(signal, 'abort'))));
    } catch (error) {
      if (!this.#isStopped(signal)) await this.#fail(call, this.#explained(error), !!request);
      return;
    }
    if (this.#isStopped(signal)) return;
    this.#markDone(call, result);
    await this.#queue.flush();
    await this.#finish(call, result, [], signal);
  }

  /** A `key` function may give another key by now, which change detection has yet to see. */
  #isStopped(signal: AbortSignal): boolean {
    if (!signal.aborted) ɵcheckKeys(this.#injector.get(ɵLOGOUTS));
    return signal.aborted;
  }

  async #fail(call: Call, error: unknown, wasSent: boolean): Promise<void> {
    const { saved } = call;
    const { retryIf = isTemporary, delay = 1000 } = this.#options;
    const changes = { error: toCallError(error) };
    if (wasSent && (this.#safely(() => !!retryIf(error, saved.attempts)) ?? true)) {
      const retryAt = Date.now() + Math.ceil(waitAfter(error, saved.attempts, delay));
      this.#queue.update(saved, { ...changes, status: 'waiting', retryAt });
      // It may be a bug in the app, which would otherwise be tried for ever in silence.
      if (statusOf(error) === undefined && !isOffline() && !this.#reported.has(call)) {
        this.#reported.add(call);
        ɵreport(this.#injector, error);
      }
    } else {
      const { onError = (): void => ɵreport(this.#injector, error) } = call.task as Definition;
      call.resolve?.({ status: 'error', error });
      this.#calls.change({ cause: 'undo', verb: `${saved.task} rollback` }, () =>
        this.#queue.update(saved, { ...changes, status: 'rejected' }),
      );
      this.#safely(() => onError(error, call.arg()));
    }
    await this.#queue.flush();
  }

  #markDone(call: Call, reply: unknown): void {
    const ids = this.#safely(() => this.#idsFor(call, reply));
    // With a reply that cannot be saved, the call is sent again after a crash.
    const done = ɵattempt(() => ({ status: 'done', reply: savedCopy(reply) }) as const);
    const changes = { ...done, ...(ids && { draftId: ids[0] }) };
    this.#calls.change({ cause: 'keep', verb: `${call.saved.task} success` }, () =>
      this.#queue.succeed(call.saved, changes, ids),
    );
    // By now the layer has the real ids.
    const edits = packEdits(this.#stack.editsOf(call));
    if (edits) this.#queue.update(call.saved, { edits });
  }

  #idsFor(call: Call, reply: unknown): readonly [string, EntityId] | undefined {
    const { replaceId } = call.task as Definition;
    if (!replaceId) return undefined;
    const [draftId, realId] = replaceId(reply, call.arg());
    if (typeof draftId === 'string' && ɵparts.isId(realId)) return [draftId, realId];
    const advice = `replaceId of "${call.saved.task}" must return a draft id that is a unique string, and the real id.`;
    throw new SignalStoreError('bad-argument', this.#queue.root.name, advice);
  }

  async #finish(
    call: Call,
    reply: unknown,
    others: readonly Root[],
    signal: AbortSignal,
  ): Promise<void> {
    await catchUp([...new Set([...this.#stack.editsOf(call).keys(), ...others])]);
    if (this.#isStopped(signal)) return;
    const { saved } = call;
    const realId = this.#calls.ids.get(saved.draftId as string);
    const taken = new Map<Root, boolean>();
    const takes = (root: Root): boolean => {
      if (!taken.has(root)) taken.set(root, !includes(root, saved));
      if (taken.get(root)) addReceipt(root, saved, realId);
      return !!taken.get(root);
    };
    const createsRow = realId !== undefined && saved.drafts?.includes(saved.draftId as string);
    const run = (): void => call.run();
    const onSuccess = (): void => call.task?.onSuccess?.(reply, call.arg(saved.draftId));
    this.#safely(() =>
      this.#stack.change({ cause: 'keep', verb: `${saved.task} success` }, () => {
        this.#stack.remove(call);
        this.#stack.lift();
        keepWrites(saved, takes, createsRow ? () => creating(realId, run) : run);
        writeOutcome(saved, takes, onSuccess);
      }),
    );
    await catchUp([...taken.keys()]);
    if (this.#isStopped(signal)) return;
    const { resolve } = call;
    call.resolve = undefined;
    this.#queue.finish(saved);
    resolve?.({ status: 'success', value: reply });
    await this.#queue.flush();
  }

  #allStores(): Root[] {
    return this.#injector.get(ɵLOGOUTS).roots.filter((root) => !isOffLimits(root));
  }

  /** An interceptor that swallows an error ends the request without a value. That is no success. */
  #explained(error: unknown): unknown {
    const advice = 'The observable of a task ended without a value.';
    return error instanceof EmptyError
      ? new SignalStoreError('bad-reply', this.#queue.root.name, advice)
      : error;
  }

  /** Runs a callback of the app's in Angular's zone. If it throws, that is reported. */
  #safely<T>(fn: () => T): T | undefined {
    try {
      return this.#injector.get(NgZone).run(fn);
    } catch (error) {
      return void ɵreport(this.#injector, error);
    }
  }
}

/** Has some stores take in what other tabs have saved, and save their own writes. */
async function catchUp(roots: readonly Root[]): Promise<void> {
  const saved = roots.filter((root) => ɵsavedRoots.get(root)?.inUse);
  await Promise.all(
    saved.flatMap((root) => [
      ɵsavedRoots.get(root)?.inUse?.catchUp(),
      // With `restore: 'after-render'`, the first read may not have begun.
      persistenceOf(root.store as Target<unknown>).ready,
    ]),
  );
}
