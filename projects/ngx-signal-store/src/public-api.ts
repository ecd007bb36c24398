export { ArrayStore } from './collections/array-store';
export {
  EntityStore,
  type EntityId,
  type EntityOptions,
  type IdOf,
} from './collections/entity-store';
export type { ReadonlyStore } from './collections/readonly-store';
export { RecordStore } from './collections/record-store';
export type { RowSlice } from './collections/row';
export { batch } from './core/batch';
export type { ChangeOrigin } from './core/cause';
export type { Updater } from './core/write';
export type { MonitoredChange, MonitoredStore } from './devtools/monitor';
export type { DevtoolsAction, DevtoolsOptions, DevtoolsState } from './devtools/options';
export { type Draft, draftOf } from './drafts/draft-of';
export { relayEvents, type Relay, type RelayOptions } from './events/relay-events';
export type { SocketConfig } from './events/socket';
export { storeEvent, type StoreEvent } from './events/store-event';
export { undoHistory, type UndoHistory, type UndoOptions } from './history/undo-history';
export {
  persistenceOf,
  type Persistence,
  type PersistenceStatus,
} from './persistence/persistence-of';
export type { Change } from './places/change';
export { lens, type Lens } from './places/lens';
export { pathChanges, type PathChange } from './places/path-changes';
export type { Slice } from './places/slice';
export type { ReadonlyTarget, Target } from './places/target';
export type { StoreOverrides } from './setup/app-setup';
export type { PersistenceDefaults, SignalStoreConfig, StoreDefaults } from './setup/config';
export {
  provideStores,
  withDefaults,
  withDevtools,
  withPersistence,
  withTabSync,
  withTransfer,
  type StoreFeature,
} from './setup/features';
export { provideSignalStore, provideStoreMonitor, provideStoreOverrides } from './setup/provide';
export { StoreRegistry, type RestartAllOptions } from './setup/store-registry';
export type { Connection, Source } from './sources/source';
export { cookieStorage, type CookieOptions } from './storage/cookie-storage';
export { memoryStorage, type StateStorage } from './storage/storage';
export { linkKey, type LinkOptions } from './stores/link-key';
export { logPlugin } from './stores/log-plugin';
export type { ImportSource, PersistOptions, Serializer } from './stores/persist-options';
export { ProtectedStore } from './stores/protected-store';
export { SignalStore } from './stores/signal-store';
export { type StoreOptions, type StorePlugin, ValueStore } from './stores/value-store';
export { task } from './tasks/task';
export type {
  KeyedTask,
  KeyedTaskOptions,
  Task,
  TaskKey,
  TaskOptions,
  TaskResult,
  TaskStatus,
} from './tasks/types';
export { SignalStoreError, type SignalStoreErrorCode } from './utils/errors';
export type { InjectorOptions } from './utils/lifetime';
export { liveView, type LiveGroups, type LiveView, type LiveViewOptions } from './views/live-view';
export * from './private-api';
