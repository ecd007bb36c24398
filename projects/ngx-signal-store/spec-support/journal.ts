import { openDatabase } from './idb';

/** Runs `use` on a journal's object store, through a connection of its own. */
export async function inJournal<T>(database: string, use: (objects: IDBObjectStore) => T) {
  const db = await openDatabase(database);
  const transaction = db.transaction('journal', 'readwrite');
  const result = use(transaction.objectStore('journal'));
  await new Promise((oncomplete, onabort) => Object.assign(transaction, { oncomplete, onabort }));
  db.close();
  return result;
}

/** All the records of a journal, as pairs of a key and a value. */
export async function recordsOf(database: string) {
  const [keys, values] = await inJournal(database, (all) => [all.getAllKeys(), all.getAll()]);
  return keys.result.map((key, at) => [key, values.result[at]] as unknown[]);
}

/** The entries of a journal. */
export async function entriesOf(database: string) {
  return (await recordsOf(database)).filter(([, value]) => typeof value === 'string');
}

/**
 * Makes the next save hang, as that of a page that closes. It is lost, unless it `commits`.
 * Resolves when that save has been made.
 */
export function cutNextSave(commits = false) {
  const { put } = IDBObjectStore.prototype;
  return new Promise<void>((resolve) => {
    IDBObjectStore.prototype.put = function (value, key) {
      const request = put.call(this, value, key);
      // A save writes the head last.
      if (!value.layout) return request;
      IDBObjectStore.prototype.put = put;
      this.transaction.oncomplete = this.transaction.onabort = null;
      if (!commits) this.transaction.abort();
      resolve();
      return request;
    };
  });
}

/** Makes the next read hang, as that of a page that closes. */
export function cutNextRead() {
  const { getAll } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.getAll = () => {
    IDBObjectStore.prototype.getAll = getAll;
    return {} as IDBRequest;
  };
}
