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
  const { commit } = IDBTransaction.prototype;
  return new Promise<void>((resolve) => {
    IDBTransaction.prototype.commit = function () {
      IDBTransaction.prototype.commit = commit;
      this.oncomplete = this.onabort = null;
      if (!commits) this.abort();
      resolve();
    };
  });
}
