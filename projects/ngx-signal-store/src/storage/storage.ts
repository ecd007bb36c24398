/** Where state is saved. Each method may be synchronous or return a promise. */
export interface StateStorage {
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>;
  setItem(key: string, value: string): unknown;
  removeItem(key: string): unknown;
  /** Lists the keys, so that logout can also clear stores that have not been created. */
  keys?(): readonly string[] | PromiseLike<readonly string[]>;
  /** Whether other tabs see the same data. If so, `sync` is on by default. */
  readonly shared?: boolean;
  /** @internal Calls take effect in the order in which they are made, even if they overlap. */
  readonly ordered?: boolean;
  /** @internal Two storages with the same id hold the same data. */
  readonly id?: string;
  /** @internal For a storage with very little room: whether it can take a text. */
  fits?(key: string, value: string): boolean;
}

/** A storage, or the name of a web storage. */
export type StorageChoice = 'local' | 'session' | StateStorage;

/** Local or session storage. It is looked up on each use, because even that can throw. */
export function webStorage(name: 'local' | 'session'): StateStorage {
  const area = (): Storage => window[`${name}Storage`];
  return {
    getItem: (key) => area().getItem(key),
    setItem: (key, value) => area().setItem(key, value),
    removeItem: (key) => area().removeItem(key),
    keys: () => Object.keys(area()),
    shared: name === 'local',
  };
}

/** The storage that an option names. */
export function storageFor(choice: StorageChoice): StateStorage {
  return typeof choice === 'string' ? webStorage(choice) : choice;
}

/** Whether two storages are known to hold the same data. */
export function isSameStorage(a: StateStorage, b: StateStorage): boolean {
  return (a.id ?? a) === (b.id ?? b);
}

/** Creates a storage that keeps its data in memory, as a test needs. */
export function memoryStorage(): StateStorage {
  const items = new Map<string, string>();
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => void items.set(key, value),
    removeItem: (key) => void items.delete(key),
    keys: () => [...items.keys()],
  };
}
