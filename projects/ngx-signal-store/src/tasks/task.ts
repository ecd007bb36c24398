import { computed, PendingTasks, signal, untracked } from '@angular/core';
import { Subscription } from 'rxjs';
import { deliverAfter } from '../core/delivery';
import { describeWrites, inheritObservers } from '../core/observe-writes';
import type { Root } from '../core/root';
import type { Write } from '../core/write';
import { checkKeys, LOGOUTS } from '../logout/logouts';
import { follow, Source } from '../sources/source';
import { report } from '../utils/report';
import { InjectorOptions, lifetimeOf, register, requireInjector } from '../utils/lifetime';
import type { Dictionary } from '../utils/objects';
import { Calls } from './calls';
import { Keys } from './keys';
import { writeOptimistically } from './optimistic';
import type {
  KeyedTask,
  KeyedTaskOptions,
  Task,
  TaskOptions,
  TaskResult,
  TaskRun,
  TaskStatus,
} from './types';

/**
 * Creates a task that groups its calls by a key, so that each row has its own queue, `pending` and `error`.
 *
 * @example
 * readonly save = task((todo: Todo) => this.api.save(todo), { key: (todo) => todo.id });
 * readonly saving = this.save.forKey(this.todoId).pending;
 */
export function task<A = void, R = unknown, K = unknown>(
  run: TaskRun<A, R>,
  options: KeyedTaskOptions<A, R, K>,
): KeyedTask<A, R, K>;
/**
 * Wraps an asynchronous function, and gives it signals for its progress. It is cancelled with its injector.
 *
 * @example
 * readonly search = task((text: string) => this.api.search(text), {
 *   strategy: 'switch',
 *   debounce: 200,
 *   onSuccess: (results) => this.set('results', results),
 * });
 */
export function task<A = void, R = unknown>(
  run: TaskRun<A, R>,
  options?: TaskOptions<A, R>,
): Task<A, R>;
export function task<A, R>(
  run: TaskRun<A, R>,
  options: Partial<KeyedTaskOptions<A, R, unknown>> = {},
): KeyedTask<A, R, unknown> {
  const { name = 'task', optimistic, onValue, onSuccess, onError } = options;
  const injector = requireInjector(name, options);
  const lifetime = lifetimeOf(injector);
  const pendingTasks = injector.get(PendingTasks, null);
  const logouts = injector.get(LOGOUTS, null);
  const keys = new Keys((onIdle) => new Calls(run, options, onIdle));
  const open = signal(0);
  const last = signal<{ status: TaskStatus; value?: R; error?: unknown }>({ status: 'idle' });

  function label({ store }: Root, what: string): string {
    const field =
      options.name ?? Object.keys(store).find((key) => (store as Dictionary)[key] === call);
    return `${field ?? name} ${what}`;
  }

  /** Runs one step of a call. An error in it is reported, and keeps no other step from running. */
  function safely(step: () => void): void {
    try {
      untracked(step);
    } catch (error) {
      report(injector, error);
    }
  }

  /** Gives a function that runs the callbacks of a call which is made now, and names their writes. */
  function callbacksOf(
    call: Subscription,
  ): (what: string, remote: boolean, fn: () => void) => void {
    const asCaller = inheritObservers();
    const restarted = new Set<Root>();
    checkKeys(logouts);
    register(logouts?.restarted, (root) => restarted.add(root), call);
    return (what, remote, fn) => {
      checkKeys(logouts);
      // Another tab's logout and a change of key cancel no task, but its result is the last user's.
      // If the callback itself logs out or switches a key, what it writes next is the new user's.
      const outdated = new Set(restarted);
      const describe = (write: Write, root: Root): Write => ({
        ...write,
        update: outdated.has(root) ? (state) => state : write.update,
        cause: remote && write.cause === 'set' ? 'result' : write.cause,
        verb: label(root, what),
        call: optimistic && remote ? call : undefined,
      });
      asCaller(() => describeWrites(describe, fn));
    };
  }

  function conclude(result: TaskResult<R>, arg: A): void {
    if (result.status === 'cancelled') return;
    last.update(({ value }) => ({ value, ...result }));
    if (result.status === 'success') onSuccess?.(result.value, arg);
    else if (onError) onError(result.error, arg);
    else report(injector, result.error);
  }

  function begin(arg: A, resolve: (result: TaskResult<R>) => void): void {
    if (lifetime.closed) return resolve({ status: 'cancelled' });
    // Holds server rendering open. `PendingTasks.run` would leak if its function threw.
    const release = pendingTasks?.add();
    const token = new Subscription();
    const runCallback = callbacksOf(token);
    let key: unknown;
    let decide: ((keep: boolean) => void) | undefined;
    // The call's own layer is still open, and would hide remote data.
    const next = (value: R): void =>
      onValue && safely(() => runCallback('value', !optimistic, () => onValue(value, arg)));
    const done = (result: TaskResult<R>): void => {
      const succeeded = result.status === 'success';
      safely(() => open.update((count) => count - 1));
      safely(() => keys.settle(key, result));
      safely(() => decide?.(succeeded));
      safely(() => runCallback(result.status, succeeded, () => conclude(result, arg)));
      token.unsubscribe();
      resolve(result);
      release?.();
    };
    open.update((count) => count + 1);
    try {
      key = options.key?.(arg);
      if (!keys.admit(key)) return done({ status: 'cancelled' });
      if (last().status === 'error') last.set({ status: 'idle', value: last().value });
      decide = optimistic && writeOptimistically(() => optimistic(arg), token, label);
    } catch (error) {
      return done({ status: 'error', error });
    }
    keys.add(key, { arg, next, done });
  }

  const call = (arg?: A): Promise<TaskResult<R>> =>
    // Listeners of the optimistic write wait until the call is one that they can cancel.
    new Promise((resolve) => untracked(() => deliverAfter(() => begin(arg as A, resolve))));
  const cancel = (): void => untracked(() => keys.cancel());
  const reset = (): void => {
    cancel();
    keys.clearErrors();
    last.set({ status: 'idle' });
  };

  register(logouts?.hooks, ({ sharedOnly }) => sharedOnly || reset(), lifetime);
  lifetime.add(cancel);

  return Object.assign(call, {
    status: computed(() => (open() ? 'pending' : last().status)),
    pending: computed(() => open() > 0),
    value: computed(() => last().value),
    error: computed(() => last().error),
    connect: (source: Source<unknown>, owner?: InjectorOptions) =>
      follow(source as Source<A>, call, { name, injector, lifetime }, owner),
    forKey: (key: unknown) => keys.forKey(key),
    cancel,
    reset,
  });
}
