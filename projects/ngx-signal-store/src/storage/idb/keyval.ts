import type { StateStorage } from '../storage';
import { Address, begin, commit, resultOf } from './database';
import { LastWrites } from './last-writes';

/** Where `idbStorage` saves by default. These are the names that the package idb-keyval uses. */
export const KEYVAL: Address = { database: 'keyval-store', store: 'keyval' };

/** A storage with one IndexedDB record for each key. */
export function keyvalStorage(database = KEYVAL.database): StateStorage {
  const address = { ...KEYVAL, database };
  const lastWrites = LastWrites.of(database);
  const change = async (make: (objects: IDBObjectStore) => unknown): Promise<void> => {
    const objects = await begin(address, 'readwrite');
    return commit(objects, () => {
      make(objects);
      // Otherwise the commit waits for the page's next task, which a closing page does not have.
      objects.transaction.commit();
    });
  };
  const setItem = (key: string, value: string): Promise<void> =>
    lastWrites.during(
      key,
      value,
      change((objects) => objects.put(value, key)),
    );
  return {
    async getItem(key) {
      const left = lastWrites.left(key);
      try {
        if (left) await setItem(key, left);
      } catch {
        // It may be over the quota. The copy stays until a later write succeeds.
        return left;
      }
      return resultOf<string | undefined>((await begin(address, 'readonly')).get(key));
    },
    setItem,
    removeItem(key) {
      lastWrites.forget(key);
      return change((objects) => objects.delete(key));
    },
    async keys() {
      const keys = await resultOf((await begin(address, 'readonly')).getAllKeys());
      return keys.filter((key) => typeof key === 'string');
    },
    shared: true,
    ordered: true,
    id: `idb ${database}`,
  };
}
