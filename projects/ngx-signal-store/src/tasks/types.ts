import type { Signal } from '@angular/core';
import type { Observable } from 'rxjs';
import type { Connection, Source } from '../sources/source';
import type { InjectorOptions } from '../utils/lifetime';

/** It is `'pending'` while any call runs or waits. Otherwise it tells how the last call ended. */
export type TaskStatus = 'idle' | 'pending' | 'success' | 'error';

/** How one call ended. */
export type TaskResult<R> =
  { status: 'success'; value: R } | { status: 'error'; error: unknown } | { status: 'cancelled' };

/** Does a task's work. An observable's result is its last value. `signal` aborts on cancellation. */
export type TaskRun<A, R> = (
  arg: A,
  context: { signal: AbortSignal },
) => Observable<R> | PromiseLike<R>;

/** The options of `task`. */
export interface TaskOptions<A, R> extends InjectorOptions {
  /**
   * What happens to a new call while another runs. It waits with `'concat'` (the default), cancels
   * the other with `'switch'`, runs beside it with `'merge'`, and is dropped with `'exhaust'`.
   */
  strategy?: 'concat' | 'switch' | 'merge' | 'exhaust';
  /** How many milliseconds a call waits before it starts. A newer call in that time cancels it. */
  debounce?: number;
  /** How often to try again. `delay` is the first wait in milliseconds, and doubles each time. With `when`, only the errors that pass it are tried again. */
  retry?: number | { count: number; delay: number; when?(error: unknown): boolean };
  /** Names the task's writes. Default: the name of the store's field that holds the task. */
  name?: string;
  /** Makes writes that show at once. If the call fails or is cancelled, only those writes are reverted. */
  optimistic?: (arg: A) => void;
  /** Receives every value of an observable, such as upload progress. */
  onValue?: (value: R, arg: A) => void;
  /** Receives the result of each successful call. */
  onSuccess?: (value: R, arg: A) => void;
  /** Receives the error of each failed call. By default, it goes to `ErrorHandler`. */
  onError?: (error: unknown, arg: A) => void;
}

/** An asynchronous function with signals for its progress. Its promise never rejects. */
export interface Task<A, R> {
  (...args: undefined extends A ? [arg?: A] : [arg: A]): Promise<TaskResult<R>>;
  readonly status: Signal<TaskStatus>;
  readonly pending: Signal<boolean>;
  /** The value of the last successful call. */
  readonly value: Signal<R | undefined>;
  /** The error of the last failed call, until the next call or success. */
  readonly error: Signal<unknown>;
  /** Calls the task with each value of a source. */
  connect(source: Source<[A] extends [void] ? unknown : A>, options?: InjectorOptions): Connection;
  /** Cancels every call that runs or waits. */
  cancel(): void;
  /** Cancels every call, and clears `value` and `error`. */
  reset(): void;
}

/** The options of a task that groups its calls by a key, such as the id of a row. */
export interface KeyedTaskOptions<A, R, K> extends TaskOptions<A, R> {
  /** `strategy` and `debounce` apply to each key on its own. Keys compare as those of a `Map` do. */
  key: (arg: A) => K;
}

/** The calls of a task that have one key. */
export interface TaskKey {
  readonly pending: Signal<boolean>;
  /** The error of the key's last failed call, until its next call or success. */
  readonly error: Signal<unknown>;
  /** Cancels the key's calls, and forgets its error. */
  cancel(): void;
}

/** A task that groups its calls by a key. */
export interface KeyedTask<A, R, K> extends Task<A, R> {
  /** The progress of the calls with one key. */
  forKey(key: K | Signal<K>): TaskKey;
}
