import { context } from './context';
import { observeWrites } from './dispatch';
import type { Write } from './write';

type Observer = (write: Write) => void;

/** Like `observeWrites`, and also for what the tasks that `fn` calls write later. */
export function observeWritesAndTasks<R>(onWrite: Observer, fn: () => R): R {
  return under(new Set([...(context.inherited ?? []), onWrite]), fn);
}

/** Gives a function that runs later work under the observers that a task inherits now. */
export function inheritObservers(): (fn: () => void) => void {
  const observers = context.inherited;
  return (fn) => (observers ? under(observers, fn) : fn());
}

function under<R>(observers: ReadonlySet<Observer>, fn: () => R): R {
  const outer = context.inherited;
  context.inherited = observers;
  try {
    return observeWrites((write) => observers.forEach((observe) => observe(write)), fn);
  } finally {
    context.inherited = outer;
  }
}
