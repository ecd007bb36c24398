import { context, withContext } from './context';
import { deliverAfter } from './delivery';
import type { Root } from './root';
import type { Write } from './write';

type Observer = (write: Write) => void;

/** Runs `fn`, and makes each write that it asks of a store as `describe` returns it. */
export function describeWrites<R>(describe: (write: Write, root: Root) => Write, fn: () => R): R {
  const outer = context.describe;
  return withContext(
    'describe',
    (write, root) => describe(outer?.(write, root) ?? write, root),
    fn,
  );
}

/** Runs `fn`, and gives its writes another cause. Listeners wait, so their writes keep their own. */
export function writeAs(about: Pick<Write, 'cause' | 'verb'>, fn: () => void): void {
  deliverAfter(() => describeWrites((write) => ({ ...write, ...about }), fn));
}

/** Runs `fn`, showing each write that it makes to `onWrite` first. */
export function observeWrites<R>(onWrite: (write: Write, root: Root) => void, fn: () => R): R {
  const outer = context.observer;
  const observer = (write: Write, root: Root): void => {
    outer?.(write, root);
    onWrite(write, root);
  };
  return withContext('observer', observer, fn);
}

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
  const onWrite = (write: Write): void => observers.forEach((observe) => observe(write));
  return withContext('inherited', observers, () => observeWrites(onWrite, fn));
}
