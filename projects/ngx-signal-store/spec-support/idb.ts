import { TestBed } from '@angular/core/testing';
import { sleep } from './app';

/** Gives the name of a database that is new for each spec of the enclosing suite, and deleted after it. */
export function useDatabase() {
  let name: string;
  beforeEach(() => (name = `spec ${crypto.randomUUID()}`));
  afterEach(async () => {
    TestBed.resetTestingModule();
    await sleep();
    for (const each of await indexedDB.databases()) {
      if (each.name!.endsWith(name)) await deleteDatabase(each.name!);
    }
  });
  return () => name;
}

/** Opens a connection of the app's own. It fails if another connection blocks it. */
export function openDatabase(name: string, version?: number) {
  const request = indexedDB.open(name, version);
  return new Promise<IDBDatabase>((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = request.onblocked = reject;
  });
}

export function deleteDatabase(name: string) {
  return new Promise((onsuccess, onerror) =>
    Object.assign(indexedDB.deleteDatabase(name), { onsuccess, onerror }),
  );
}

/** Makes each `put` fail, as over the quota. */
export function failPuts() {
  return spyOn(IDBObjectStore.prototype, 'put').and.throwError(
    new DOMException('Full', 'QuotaExceededError'),
  );
}
