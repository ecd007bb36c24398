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

/** Makes some changes, all or none, and ends their transaction. */
export function commit({ transaction }: IDBObjectStore, change: () => void): Promise<void> {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = (): void => resolve();
    transaction.onabort = (): void => reject(transaction.error);
    try {
      change();
      // Otherwise the commit waits for the page's next task, which a closing page does not have.
      transaction.commit();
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
