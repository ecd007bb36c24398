import { Row } from './contender';

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = (): void => resolve(request.result);
    request.onerror = (): void => reject(request.error);
  });
}

/** Creates a database. Gives a function that puts one row into it, in a transaction of its own. */
export async function openBare(name: string): Promise<(row: Row) => Promise<unknown>> {
  const request = indexedDB.open(name);
  request.onupgradeneeded = (): unknown => request.result.createObjectStore('rows');
  const db = await resultOf(request);
  return (row) => {
    const transaction = db.transaction('rows', 'readwrite');
    transaction.objectStore('rows').put(row, row.id);
    return new Promise((resolve) => (transaction.oncomplete = resolve));
  };
}

/** All the keys and values of an object store. */
export async function recordsIn(database: string, store: string): Promise<unknown[]> {
  const db = await resultOf(indexedDB.open(database));
  const objects = db.transaction(store).objectStore(store);
  const records = await Promise.all([resultOf(objects.getAllKeys()), resultOf(objects.getAll())]);
  db.close();
  return records;
}

/** Counts the characters that are put into IndexedDB, and the snapshots among them. */
export function watchPuts(): { characters: number; folds: number; stop(): void } {
  const { prototype } = IDBObjectStore;
  const { put } = prototype;
  const counts = { characters: 0, folds: 0, stop: (): unknown => (prototype.put = put) };
  prototype.put = function (value, key): IDBRequest<IDBValidKey> {
    const text = value.snapshot ?? (typeof value === 'string' ? value : JSON.stringify(value));
    counts.characters += text.length + JSON.stringify(key).length;
    if (value.snapshot) counts.folds++;
    return put.call(this, value, key);
  };
  return counts;
}

/** Times what follows the answer to the next `getAll`: its handler with all microtasks, and then `finish`. */
export function timeNextRead(finish: () => void): Promise<number> {
  const { prototype } = IDBObjectStore;
  const { getAll } = prototype;
  return new Promise((resolve) => {
    prototype.getAll = function (...query): IDBRequest {
      prototype.getAll = getAll;
      const request = getAll.apply(this, query);
      let start = 0;
      // The browser builds the result when it is first read, which is part of reading.
      request.addEventListener('success', () => request.result && (start = performance.now()));
      const end = (): void => (finish(), resolve(performance.now() - start));
      queueMicrotask(() => request.addEventListener('success', end));
      return request;
    };
  });
}
