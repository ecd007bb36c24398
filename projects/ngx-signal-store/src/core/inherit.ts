import { context } from './context';
import { observeWrites } from './dispatch';
import type { Write } from './write';

/** Like `observeWrites`, and also for what the tasks that `fn` calls write later. */
export function observeWritesAndTasks<R>(onWrite: (write: Write) => void, fn: () => R): R {
  const outer = context.inherited;
  context.inherited = [...(outer ?? []), onWrite];
  try {
    return observeWrites(onWrite, fn);
  } finally {
    context.inherited = outer;
  }
}

/** Gives a function that runs later work under the observers that a task inherits now. */
export function inheritObservers(): (fn: () => void) => void {
  const observers = context.inherited;
  if (!observers) return (fn) => fn();
  return (fn) => observeWritesAndTasks((write) => observers.forEach((see) => see(write)), fn);
}
