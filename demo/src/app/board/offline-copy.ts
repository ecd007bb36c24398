/** The IndexedDB database that holds the board's document. */
export const OFFLINE_COPY = 'board';

/** Deletes it, whether or not the board is open. y-indexeddb closes its connections for that, in every tab. */
export function deleteOfflineCopy(): Promise<unknown> {
  const request = indexedDB.deleteDatabase(OFFLINE_COPY);
  return new Promise(
    (resolve) => (request.onsuccess = request.onerror = request.onblocked = resolve),
  );
}
