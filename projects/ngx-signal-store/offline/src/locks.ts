import { Subscription } from 'rxjs';

/** Web Locks exist only in secure contexts, and not in jsdom. */
function locksFor(name: string | undefined): LockManager | undefined {
  return name === undefined ? undefined : globalThis.navigator?.locks;
}

/** Runs `fn` while no other tab holds a lock. Without locks it runs at once, and after an abort it does not. */
export async function withLock(
  name: string | undefined,
  signal: AbortSignal,
  fn: () => Promise<unknown>,
  mode: LockMode = 'exclusive',
): Promise<void> {
  let result: Promise<unknown> | undefined;
  // A sandboxed page is refused every lock.
  await locksFor(name)
    ?.request(name as string, { signal, mode }, () => (result = fn()))
    .catch(() => undefined);
  await (result ?? (signal.aborted || fn()));
}

/** Holds a lock until the result ends. The browser releases it when the tab closes. */
export function holdLock(name: string | undefined): Subscription {
  const abort = new AbortController();
  const released = new Promise((resolve) => abort.signal.addEventListener('abort', resolve));
  void withLock(name, abort.signal, () => released);
  return new Subscription(() => abort.abort());
}

/** Calls `fn` once no tab holds a lock, unless the result has ended by then. */
export function whenReleased(name: string | undefined, fn: () => void): Subscription {
  const abort = new AbortController();
  void withLock(
    name,
    abort.signal,
    async () => queueMicrotask(() => abort.signal.aborted || fn()),
    'shared',
  );
  return new Subscription(() => abort.abort());
}
