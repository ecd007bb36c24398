import { memoryStorage, StateStorage } from 'ngx-signal-store';
import { sleep } from './app';

/** A storage whose calls wait until the test lets them through, or fails them. */
export function slowStorage(inner: StateStorage = memoryStorage()) {
  const waiting: { kind: string; pass(): void; fail(): void }[] = [];
  const hold = <T>(kind: string, call: () => T) =>
    new Promise<Awaited<T>>((resolve, reject) =>
      waiting.push({
        kind,
        pass: () => resolve(call() as Awaited<T>),
        fail: () => reject(new Error('offline')),
      }),
    );
  return {
    inner,
    waiting,
    storage: {
      getItem: (key: string) => hold('get', () => inner.getItem(key)),
      setItem: (key: string, value: string) => hold('set', () => inner.setItem(key, value)),
      removeItem: (key: string) => hold('remove', () => inner.removeItem(key)),
    } satisfies StateStorage,
    async next(outcome: 'pass' | 'fail' = 'pass') {
      await sleep();
      waiting.shift()![outcome]();
      await sleep();
    },
    async drain() {
      for (await sleep(); waiting.length; await sleep()) waiting.shift()!.pass();
    },
  };
}

/** The state inside a stored envelope. */
export function savedState(key: string, storage: StateStorage = localStorage) {
  return JSON.parse((storage.getItem(`signal-store:${key}`) as string) ?? '{}').state;
}

/** Empties web storage before each spec of the enclosing suite, once the last app has saved. */
export function useEmptyStorage() {
  beforeEach(() => {
    localStorage.clear();
    sessionStorage.clear();
  });
}

/** Sends `beforeunload`, past the handler with which Karma would take it for a reload. */
export function beginUnload() {
  const { onbeforeunload } = window;
  window.onbeforeunload = null;
  window.dispatchEvent(new Event('beforeunload'));
  window.onbeforeunload = onbeforeunload;
}
