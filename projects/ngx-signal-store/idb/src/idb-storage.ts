import { type StateStorage, ɵkeyvalStorage } from 'ngx-signal-store';

/** The options of `idbStorage`. */
export interface IdbOptions {
  /** The database's name. Default: `'keyval-store'`, which is idb-keyval's own. */
  database?: string;
}

/**
 * Creates a storage in IndexedDB, for state that is too large for local storage. It loads asynchronously.
 *
 * @example
 * super({ notes: [] }, { name: 'notes', persist: { storage: idbStorage() } });
 */
export function idbStorage({ database }: IdbOptions = {}): StateStorage {
  return ɵkeyvalStorage(database || undefined);
}
