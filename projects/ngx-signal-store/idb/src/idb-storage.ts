import { createStore, del, get, keys, set, UseStore } from 'idb-keyval';
import type { StateStorage } from 'ngx-signal-store';

/** Where in IndexedDB the data goes. */
export interface IdbOptions {
  /** The database's name. Default: `'keyval-store'`, which is idb-keyval's own. */
  database?: string;
}

/**
 * A storage in IndexedDB, for state that is too large for local storage. It loads asynchronously.
 *
 * @example
 * super({ notes: [] }, { name: 'notes', persist: { storage: idbStorage() } });
 */
export function idbStorage({ database }: IdbOptions = {}): StateStorage {
  // Opened on first use, so that calling this on the server touches nothing.
  let custom: UseStore | undefined;
  const store = (): UseStore | undefined =>
    database ? (custom ??= createStore(database, 'keyval')) : undefined;
  return {
    getItem: (key) => get<string>(key, store()),
    setItem: (key, value) => set(key, value, store()),
    removeItem: (key) => del(key, store()),
    keys: async () => (await keys(store())).filter((key) => typeof key === 'string'),
    shared: true,
  };
}
