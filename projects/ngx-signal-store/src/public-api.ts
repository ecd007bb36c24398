export { ArrayStore } from './collections/array-store';
export {
  EntityStore,
  type EntityId,
  type EntityOptions,
  type IdOf,
} from './collections/entity-store';
export { RecordStore } from './collections/record-store';
export type { RowSlice } from './collections/row';
export { batch } from './core/batch';
export type { Change } from './core/change';
export type { ChangeOrigin, Updater } from './core/commit';
export { SignalStoreError, type SignalStoreErrorCode } from './core/errors';
export { lens, type Lens } from './core/lens';
export type { InjectorOptions } from './core/lifetime';
export { pathChanges, type PathChange } from './core/path-changes';
export type { Slice } from './core/slice';
export type { Connection, Source } from './core/source';
export type { Target } from './core/target';
export type { MonitoredChange, MonitoredStore } from './devtools/monitor';
export type { DevtoolsAction, DevtoolsOptions, DevtoolsState } from './devtools/options';
export { relayEvents, type Relay, type RelayOptions } from './events/relay-events';
export type { SocketConfig } from './events/socket';
export { storeEvent, type StoreEvent } from './events/store-event';
export { undoHistory, type UndoHistory, type UndoOptions } from './history/undo-history';
export { cookieStorage, type CookieOptions } from './persistence/cookie-storage';
export type { PersistOptions, Serializer } from './persistence/options';
export {
  persistenceOf,
  type Persistence,
  type PersistenceStatus,
} from './persistence/persistence-of';
export { memoryStorage, type StateStorage } from './persistence/storage';
export type { StoreOverrides } from './setup/app-setup';
export type { SignalStoreConfig } from './setup/config';
export { provideSignalStore, provideStoreMonitor, provideStoreOverrides } from './setup/provide';
export { StoreRegistry } from './setup/store-registry';
export { logPlugin } from './stores/log-plugin';
export type { StoreOptions, StorePlugin } from './stores/options';
export { SignalStore } from './stores/signal-store';
export { ValueStore } from './stores/value-store';
export { task } from './tasks/task';
export type { Task, TaskOptions, TaskResult, TaskStatus } from './tasks/types';
