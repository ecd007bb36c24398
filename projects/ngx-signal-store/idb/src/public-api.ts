export { idbJournal, type JournalOptions } from './idb-journal';
export { idbStorage, type IdbOptions } from './idb-storage';
