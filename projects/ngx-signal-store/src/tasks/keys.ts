import { computed, isSignal, Signal, signal, untracked } from '@angular/core';
import { Call, Calls } from './calls';
import type { TaskKey, TaskResult } from './types';

/** The calls and the errors of a task, by key. A key that is neither pending nor failed has no entry. */
export class Keys<A, R> {
  readonly #create: (onIdle: () => void) => Calls<A, R>;
  readonly #calls = new Map<unknown, Calls<A, R>>();
  readonly #errors = new Map<unknown, unknown>();
  readonly #version = signal(0);

  constructor(create: (onIdle: () => void) => Calls<A, R>) {
    this.#create = create;
  }

  /** Cancels the calls that a new one replaces. Returns whether the new one may be made. */
  admit(key: unknown): boolean {
    return this.#calls.get(key)?.admit() ?? true;
  }

  add(key: unknown, call: Call<A, R>): void {
    const forget = (): unknown => this.#calls.get(key) === calls && this.#calls.delete(key);
    const calls: Calls<A, R> = this.#calls.get(key) ?? this.#create(forget);
    this.#calls.set(key, calls);
    this.#errors.delete(key);
    this.#changed();
    calls.add(call);
  }

  /** Takes note of how a call has ended. */
  settle(key: unknown, result: TaskResult<R>): void {
    if (result.status === 'error') this.#errors.set(key, result.error);
    else if (result.status === 'success') this.#errors.delete(key);
    this.#changed();
  }

  cancel(): void {
    for (const calls of [...this.#calls.values()].reverse()) calls.cancel();
  }

  clearErrors(): void {
    this.#errors.clear();
    this.#changed();
  }

  forKey(key: unknown | Signal<unknown>): TaskKey {
    const current = (): unknown => (isSignal(key) ? key() : key);
    const tracked = (): unknown => (this.#version(), current());
    return {
      pending: computed(() => !!this.#calls.get(tracked())?.size),
      error: computed(() => this.#errors.get(tracked())),
      cancel: () =>
        untracked(() => {
          this.#errors.delete(current());
          this.#changed();
          this.#calls.get(current())?.cancel();
        }),
    };
  }

  #changed(): void {
    this.#version.update((version) => version + 1);
  }
}
