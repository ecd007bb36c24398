import type { Signal } from '@angular/core';
import type { EntityId, InjectorOptions, StateStorage, TaskResult } from 'ngx-signal-store';
import type { Observable } from 'rxjs';

/** The options of `outbox`. */
export interface OutboxOptions extends InjectorOptions {
  /** The storage key is `signal-store:outbox:<name>`. */
  name: string;
  /** Where the calls are saved. Default: `idbJournal()`. */
  storage?: 'local' | 'session' | StateStorage;
  /** Another storage key. A function may read signals, and the calls of each key wait for that key. */
  key?: string | (() => string | null | undefined);
  /** Makes logout leave the calls alone. It needs a `key` function that names the user. */
  keepOnLogout?: boolean;
  /** Whether a failed call is tried again. Default: after a network failure, 401, 408, 425, 429 and 5xx. */
  retryIf?(error: unknown, attempts: number): boolean;
  /** How many milliseconds to wait after the first failure. It doubles, up to 30 seconds. Default: 1,000. */
  delay?: number;
}

/** Why a call has failed, as plain data. */
export interface CallError {
  readonly message: string;
  /** The HTTP status, if the error has one. */
  readonly status?: number;
  /** The body of the reply, if it can be saved. */
  readonly body?: unknown;
}

/** A call in an outbox. */
export interface OutboxCall {
  readonly id: string;
  /** The name of its task. */
  readonly task: string;
  /** Its argument, with the real ids that are known. */
  readonly arg: unknown;
  /** How often it has been sent. */
  readonly attempts: number;
  /** Why the last attempt has failed. */
  readonly error?: CallError;
}

/** Sends a call. An observable's last value is the reply. */
export type OutboxRun<A, R> = (
  arg: A,
  context: { signal: AbortSignal; idempotencyKey: string },
) => Observable<R> | PromiseLike<R>;

/** The options of an outbox's task. */
export interface OutboxTaskOptions<A, R> {
  /** Makes the writes that show while the call waits. It runs many times, in every tab, so it must do nothing else. */
  optimistic?: (arg: A) => void;
  /** Receives the reply, in the tab that has sent the call. */
  onSuccess?: (reply: R, arg: A) => void;
  /** Receives the error of a rejected call, in the tab that has sent it. By default, it goes to `ErrorHandler`. */
  onError?: (error: unknown, arg: A) => void;
  /** Gives a new row's draft id and its real id. The real one takes its place in the arguments of all calls. */
  replaceId?: (reply: R, arg: A) => readonly [draftId: EntityId, realId: EntityId];
}

/** Queues a call. The promise never rejects, and has no `value` if another tab has sent the call. */
export type OutboxTask<A, R> = (
  ...args: undefined extends A ? [arg?: A] : [arg: A]
) => Promise<TaskResult<R | undefined>>;

/** A saved queue of calls, which are sent in order whenever the network allows. */
export interface Outbox {
  /** Defines a kind of call. Saved calls find it by its name, so keep that the same in later releases. */
  task<A = void, R = unknown>(
    name: string,
    run: OutboxRun<A, R>,
    options?: OutboxTaskOptions<A, R>,
  ): OutboxTask<A, R>;
  /** The calls that are not done, in order. */
  readonly waiting: Signal<readonly OutboxCall[]>;
  /** The calls that have failed for good. */
  readonly rejected: Signal<readonly OutboxCall[]>;
  /** Queues a rejected call again, at the end. Without an id, it ends the wait after a failure. */
  retry(id?: string): void;
  /** Drops a call, and takes its optimistic writes back. Returns `false` if it is under way, or unknown. */
  discard(id: string): boolean;
}

/** A task, as the outbox keeps it. */
export interface Definition extends OutboxTaskOptions<unknown, unknown> {
  readonly run: OutboxRun<unknown, unknown>;
}
