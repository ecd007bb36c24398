export { idbStorage, type IdbOptions } from './idb-storage';
