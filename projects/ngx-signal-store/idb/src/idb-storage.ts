import { createStore, del, get, keys, promisifyRequest, UseStore } from 'idb-keyval';
import type { StateStorage } from 'ngx-signal-store';
import { LastWrites } from './last-writes';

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
  const name = database || 'keyval-store';
  // Opened on first use, so that calling this on the server touches nothing.
  let connection: UseStore | undefined;
  const store: UseStore = (mode, use) =>
    (connection ??= createStore(name, 'keyval'))(mode, (objects) => {
      const { db } = objects.transaction;
      // An open connection would block `deleteDatabase`. The next call opens another.
      db.onversionchange = db.onclose = (): void => {
        db.close();
        connection = undefined;
      };
      return use(objects);
    });
  const lastWrites = new LastWrites(name);
  const put = (key: string, value: string): Promise<unknown> =>
    store('readwrite', (objects) => {
      objects.put(value, key);
      // Otherwise the commit waits for the page's next task, which a closing page does not have.
      objects.transaction.commit();
      return promisifyRequest(objects.transaction);
    });
  const setItem = (key: string, value: string): Promise<unknown> =>
    lastWrites.during(key, value, put(key, value));
  const storage = {
    async getItem(key: string): Promise<string | undefined> {
      const left = lastWrites.left(key);
      if (left) await setItem(key, left);
      return get<string>(key, store);
    },
    setItem,
    removeItem(key: string): Promise<void> {
      lastWrites.forget(key);
      return del(key, store);
    },
    keys: async () => (await keys(store)).filter((key) => typeof key === 'string'),
    shared: true,
    ordered: true,
  };
  return storage;
}
