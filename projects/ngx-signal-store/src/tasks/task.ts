import { computed, PendingTasks, signal, untracked } from '@angular/core';
import { deliverAfter } from '../core/delivery';
import { observeWrites } from '../core/dispatch';
import type { Root } from '../core/root';
import { LOGOUTS } from '../logout/logout';
import { follow, Source } from '../sources/source';
import { report } from '../utils/errors';
import { InjectorOptions, lifetimeOf, register, requireInjector } from '../utils/lifetime';
import type { Dictionary } from '../utils/objects';
import { Calls } from './calls';
import { writeOptimistically } from './optimistic';
import type { Task, TaskOptions, TaskResult, TaskRun, TaskStatus } from './types';

/**
 * Makes an asynchronous function that tracks its progress, survives errors, and ends with its owner.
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
  options: TaskOptions<A, R> = {},
): Task<A, R> {
  const { name = 'task', optimistic, onSuccess, onError } = options;
  const injector = requireInjector(name, options);
  const lifetime = lifetimeOf(injector);
  const pendingTasks = injector.get(PendingTasks, null);
  const logouts = injector.get(LOGOUTS, null);
  const calls = new Calls(run, options);
  const open = signal(0);
  const last = signal<{ status: TaskStatus; value?: R; error?: unknown }>({ status: 'idle' });

  function label({ store }: Root, what: string): string {
    const field =
      options.name ?? Object.keys(store).find((key) => (store as Dictionary)[key] === call);
    return `${field ?? name} ${what}`;
  }

  /** A store whose key has changed restarts first, so that it is clear which key a call is for. */
  function restartsSoFar(): number {
    logouts?.keyChecks.forEach((check) => check());
    return logouts?.restarts ?? 0;
  }

  function conclude(result: TaskResult<R>, arg: A, restartsThen: number): void {
    if (result.status === 'cancelled') return;
    restartsSoFar();
    last.update(({ value }) => ({ value, ...result }));
    observeWrites(
      (write, root) => {
        write.verb = label(root, result.status);
        write.outside ||= write.plain && result.status === 'success';
        // Another tab's logout and a change of key cancel no task, but its result is the last user's.
        if ((root.restarted?.() ?? 0) > restartsThen) write.update = (state) => state;
      },
      () => {
        if (result.status === 'success') onSuccess?.(result.value, arg);
        else if (onError) onError(result.error, arg);
        else report(injector, result.error);
      },
    );
  }

  function begin(arg: A, resolve: (result: TaskResult<R>) => void): void {
    if (lifetime.closed || !calls.admit()) return resolve({ status: 'cancelled' });
    // Holds server rendering open. `PendingTasks.run` would leak if its function threw.
    const release = pendingTasks?.add();
    const restartsThen = restartsSoFar();
    let decide: ((keep: boolean) => void) | undefined;
    const done = (result: TaskResult<R>): void => {
      for (const step of [
        () => open.update((count) => count - 1),
        () => decide?.(result.status === 'success'),
        () => conclude(result, arg, restartsThen),
      ]) {
        try {
          untracked(step);
        } catch (error) {
          report(injector, error);
        }
      }
      resolve(result);
      release?.();
    };
    open.update((count) => count + 1);
    if (last().status === 'error') last.set({ status: 'idle', value: last().value });
    try {
      decide = optimistic && writeOptimistically(() => optimistic(arg), label);
    } catch (error) {
      return done({ status: 'error', error });
    }
    calls.add({ arg, done });
  }

  const call = (arg?: A): Promise<TaskResult<R>> =>
    // Listeners of the optimistic write wait until the call is one that they can cancel.
    new Promise((resolve) => untracked(() => deliverAfter(() => begin(arg as A, resolve))));
  const cancel = (): void => untracked(() => calls.cancel());
  const reset = (): void => {
    cancel();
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
    cancel,
    reset,
  });
}
