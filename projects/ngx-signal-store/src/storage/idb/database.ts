import { attempt } from '../../utils/attempt';

/** An object store in IndexedDB. Nothing is opened before its first use, so a server can create one. */
export interface Address {
  readonly database: string;
  readonly store: string;
}

/** The open connections of this page, by database and object store. */
const connections = /* @__PURE__ */ new Map<string, Promise<IDBDatabase>>();

/** Starts a transaction. It stays active until the current task ends, and again when a request is answered. */
export async function begin(address: Address, mode: IDBTransactionMode): Promise<IDBObjectStore> {
  const name = JSON.stringify([address.database, address.store]);
  const connection = connections.get(name) ?? connect(address, () => forget());
  const forget = (): unknown => connections.get(name) === connection && connections.delete(name);
  connections.set(name, connection);
  try {
    return (await connection).transaction(address.store, mode).objectStore(address.store);
  } catch (error) {
    forget();
    throw error;
  }
}

/** The result of a request. */
export function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = (): void => resolve(request.result);
    request.onerror = (): void => reject(request.error);
  });
}

/**
 * Makes some changes, all or none, and waits for the end of their transaction. After several requests,
 * do not call its `commit()`: Firefox then keeps those that succeed, even if one has failed.
 */
export function commit({ transaction, name }: IDBObjectStore, change: () => void): Promise<void> {
  return new Promise((resolve, reject) => {
    let first: DOMException | null;
    transaction.oncomplete = (): void => resolve();
    transaction.onerror = ({ target }): unknown => (first ??= (target as IDBRequest).error);
    transaction.onabort = (): void => {
      const error = first ?? transaction.error;
      // After that error, Firefox uses the next transaction to free space, and refuses to write in it.
      if (error?.name === 'QuotaExceededError') {
        attempt(() => transaction.db.transaction(name, 'readwrite'));
      }
      reject(error);
    };
    try {
      change();
    } catch (error) {
      reject(error);
      transaction.abort();
    }
  });
}

/** The databases that exist, or just `guess` in a browser that cannot list them. */
export async function databaseNames(guess: string): Promise<string[]> {
  const all = (await indexedDB.databases?.()) ?? [{ name: guess }];
  return all.flatMap(({ name }) => name ?? []);
}

/** Whether a database may exist. Asking does not wait for its connections. */
export async function hasDatabase({ database }: Address): Promise<boolean> {
  return (await databaseNames(database)).includes(database);
}

/** Whether an object store exists. Asking creates nothing. */
export function exists({ database, store }: Address): Promise<boolean> {
  const request = indexedDB.open(database);
  request.onupgradeneeded = (): void => request.transaction?.abort();
  return resultOf(request).then(
    (db) => (db.close(), db.objectStoreNames.contains(store)),
    (error: DOMException) => (error.name === 'AbortError' ? false : Promise.reject(error)),
  );
}

async function connect({ database, store }: Address, onClose: () => void): Promise<IDBDatabase> {
  const request = indexedDB.open(database);
  request.onupgradeneeded = (): void => void request.result.createObjectStore(store);
  const db = await resultOf(request);
  if (!db.objectStoreNames.contains(store)) {
    db.close();
    throw new Error(
      `The database "${database}" has no object store "${store}". Give the storage a database of its own`,
    );
  }
  // An open connection would block an upgrade and `deleteDatabase`. The next call opens another.
  db.onversionchange = db.onclose = (): void => {
    db.close();
    onClose();
  };
  return db;
}
