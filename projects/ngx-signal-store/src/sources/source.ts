import {
  computed,
  effect,
  InjectionToken,
  Injector,
  isSignal,
  PendingTasks,
  Resource,
  Signal,
  untracked,
} from '@angular/core';
import { from, Observable, ObservableInput, Subscription } from 'rxjs';
import { context, withContext } from '../core/context';
import type { Owner } from '../core/owner';
import type { Root } from '../core/root';
import { attempt } from '../utils/attempt';
import { SignalStoreError } from '../utils/errors';
import { isServer } from '../utils/platform';
import { report } from '../utils/report';
import { findInjector, InjectorOptions, lifetimeOf, register } from '../utils/lifetime';
import { loadedValues } from './resource';

/** Anything that `connect` can follow. A resource's default value is never written. */
export type Source<T> = Signal<T> | Observable<T> | PromiseLike<T> | Resource<T | undefined>;

/** A connection or a binding. It also ends when its store or its injector is destroyed. */
export interface Connection {
  disconnect(): void;
}

/** The key under which a source names the writes that it causes. */
export const ACTION: unique symbol = /* @__PURE__ */ Symbol();

/** For each signal that one app follows, a way to take its latest value at once. */
const PULLS = /* @__PURE__ */ new InjectionToken<Set<() => void>>('pulls', {
  factory: () => new Set(),
});

/** Runs `fn`, and has every connection that is there by now pass over the values that it causes. */
export function muteSources(injector: Injector, fn: () => void): void {
  withContext('muted', {}, () => {
    fn();
    // A signal's new value is taken now, or its effect would apply it later.
    untracked(() => injector.get(PULLS).forEach((pull) => pull()));
  });
}

/** Hands each value of a source to `apply`. A failure of either is reported, and ends nothing else. */
export function follow<T>(
  source: Source<T>,
  apply: (value: T) => void,
  owner: Omit<Owner, 'store'>,
  options?: InjectorOptions,
  root?: Root,
): Connection {
  if (typeof ngDevMode === 'undefined' || ngDevMode) checkSource(source, owner.name);
  const injector = findInjector(options) ?? owner.injector;
  const lifetime = lifetimeOf(injector, owner.lifetime);
  const error = (cause: unknown): void => {
    report(
      owner.injector,
      new SignalStoreError(
        'source-failed',
        owner.name,
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          'A connected source or its reducer failed. Handle the error there.',
        cause,
      ),
    );
  };
  const disconnect = (): void => lifetime.unsubscribe();
  const { muted } = context;
  const next = (value: T): void => {
    if (context.muted && context.muted !== muted) return;
    try {
      // A source may emit while a template renders, where only an untracked write is allowed.
      untracked(() => apply(value));
    } catch (cause) {
      error(cause);
    }
  };

  if (!lifetime.closed) {
    untracked(() => {
      if (isSignal(source)) {
        // Each value comes in a box of its own, so the effect can tell one that was already applied.
        const read = computed(() => ({ value: source() as T }));
        // A required input throws here. It can be read by the time the effect first runs.
        const pull = followSignal(read, next, error, injector, lifetime);
        pull();
      } else if ('hasValue' in Object(source)) {
        // A resource keeps the `params` of its first read, so that must wait until inputs are set.
        const read = loadedValues(source as Resource<T>, lifetime, root);
        followSignal(read, next, error, injector, lifetime);
      } else {
        if ('then' in Object(source) && isServer(injector)) {
          lifetime.add(injector.get(PendingTasks).add());
        }
        lifetime.add(
          from(source as ObservableInput<T>).subscribe({
            next,
            error: (cause) => (error(cause), disconnect()),
            complete: disconnect,
          }),
        );
      }
    });
  }
  return { disconnect };
}

function checkSource(source: unknown, name: string): void {
  if (isSignal(source) || 'hasValue' in Object(source) || attempt(() => from(source as never))) {
    return;
  }
  const advice =
    'connect needs a source, which is a signal, an observable, a promise or a resource. Wrap a plain function in computed().';
  throw new SignalStoreError('bad-argument', name, advice);
}

/** Gives a function that takes the latest value at once, and ignores an error. */
function followSignal<T>(
  read: () => { value: T } | undefined,
  next: (value: T) => void,
  error: (cause: unknown) => void,
  injector: Injector,
  lifetime: Subscription,
): () => void {
  let applied: unknown;
  const pull = (onError?: (cause: unknown) => void): void => {
    try {
      const box = read();
      if (box && applied !== box) next((applied = box).value);
    } catch (cause) {
      untracked(() => onError?.(cause));
    }
  };
  const watcher = effect(() => pull(error), { injector, manualCleanup: true });
  lifetime.add(() => watcher.destroy());
  register(injector.get(PULLS, null), pull, lifetime);
  return pull;
}
