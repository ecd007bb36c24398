export { provideSignalStoreTesting, type SignalStoreTestingOptions } from './provide-testing';
export { recordChanges } from './record-changes';
export { unprotected } from './unprotected';
