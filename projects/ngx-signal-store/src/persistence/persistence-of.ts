import { Signal, signal } from '@angular/core';
import type { Root } from '../core/root';
import { placeOf, ReadonlyTarget } from '../places/target';
import { SETUP } from '../stores/options';
import { SignalStoreError } from '../utils/errors';

/** `'loading'` lasts until the first read has ended. `'error'` lasts until a read or a save succeeds. */
export type PersistenceStatus = 'loading' | 'ready' | 'error';

/** The status and the controls of a store's saving. The promises never reject, so check `error`. */
export interface Persistence {
  readonly status: Signal<PersistenceStatus>;
  readonly error: Signal<SignalStoreError | undefined>;
  /** Resolves when the first read has succeeded or failed. */
  readonly ready: Promise<void>;
  /** Saves any unsaved writes now. */
  flush(): Promise<void>;
  /** Reads the storage again. Unsaved writes stay on top. */
  reload(): Promise<void>;
  /** Removes the saved data and any copies of unreadable text. The state stays as it is. */
  clear(): Promise<void>;
}

/** The persistence of each saved store. */
export const persistences = /* @__PURE__ */ new WeakMap<Root, Persistence>();

/** For a store that is not saved here, but would be in a browser with the provider. */
export function idlePersistence(status: PersistenceStatus): Persistence {
  const ready = Promise.resolve();
  const nothing = (): Promise<void> => ready;
  return {
    status: signal(status).asReadonly(),
    error: signal(undefined).asReadonly(),
    ready,
    flush: nothing,
    reload: nothing,
    clear: nothing,
  };
}

/**
 * Returns the persistence of a store, or of the root store that it is part of.
 *
 * @example
 * await persistenceOf(cart).ready;
 */
export function persistenceOf(store: ReadonlyTarget<unknown>): Persistence {
  const { root } = placeOf(store);
  const persistence = persistences.get(root);
  if (persistence) return persistence;
  if (!root.injector.get(SETUP, null)?.saving) return idlePersistence('ready');
  throw new SignalStoreError(
    'bad-argument',
    root.name,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'This store is not saved. Give it the persist option.',
  );
}
