import { type StateStorage, ɵjournalStorage } from 'ngx-signal-store';

/** The options of `idbJournal`. */
export interface JournalOptions {
  /** The database's name. Default: `'signal-store-journal'`. */
  database?: string;
}

/**
 * Creates a storage in IndexedDB that saves only what has changed, and merges the edits of all tabs.
 * Use it for large states. It loads asynchronously.
 *
 * @example
 * super({ issues: [] }, { name: 'issues', persist: { storage: idbJournal() } });
 */
export function idbJournal({ database }: JournalOptions = {}): StateStorage {
  return ɵjournalStorage(database || undefined);
}
