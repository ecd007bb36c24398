import {
  persistenceOf,
  PersistOptions,
  provideSignalStore,
  provideStores,
  StateStorage,
  StoreOptions,
  withPersistence,
} from 'ngx-signal-store';
import { idbJournal, idbStorage } from 'ngx-signal-store/idb';
import { useDatabase } from './idb';
import { KEY } from './persisted';
import { useEmptyStorage } from './storage';
import { useTabs } from './tabs';

const PROVIDERS = {
  provideSignalStore: () => provideSignalStore(),
  provideStores: () => provideStores(withPersistence()),
};
const STORAGES: Record<string, (options: { database: string }) => StateStorage> = {
  localStorage: () => localStorage,
  idbStorage,
  idbJournal,
};

/** The state of the stores that these suites save. */
export type State = Record<string, unknown>;

function usePages(
  provider: (typeof PROVIDERS)[keyof typeof PROVIDERS],
  create: (typeof STORAGES)[string],
) {
  const database = useDatabase();
  const { tab, errors } = useTabs();
  const storage = () => create({ database: database() });
  useEmptyStorage();
  afterEach(() => expect(errors).toEqual([]));

  async function page(
    initial: State,
    persist: PersistOptions<State> = {},
    options: StoreOptions<State> = {},
  ) {
    const app = await tab(provider());
    const store = app.open(initial, { storage: storage(), ...persist }, options);
    await persistenceOf(store).ready;
    return { ...app, ...persistenceOf(store), store };
  }
  /** Saves each state in turn, so that a journal holds entries too, and closes the page. */
  async function save(initial: State, states: State[], persist: PersistOptions<State> = {}) {
    const { store, flush, close } = await page(initial, persist);
    for (const state of states) {
      store.replaceState(state);
      await flush();
    }
    close();
  }
  async function load(initial: State, persist: PersistOptions<State> = {}) {
    const { store, flush, close } = await page(initial, persist);
    await flush();
    close();
    return store.snapshot();
  }
  const stored = async (key = KEY) => JSON.parse((await storage().getItem(key)) ?? '{}').state;

  return { tab, errors, provider, storage, page, save, load, stored };
}

/** Defines a suite for each storage under each provider, and gives it the means to open pages. */
export function describeOnEveryStorage(
  title: string,
  define: (suite: ReturnType<typeof usePages>) => void,
) {
  for (const [providerName, provider] of Object.entries(PROVIDERS)) {
    for (const [storageName, create] of Object.entries(STORAGES)) {
      describe(`${title}, with ${storageName} under ${providerName}`, () =>
        define(usePages(provider, create)));
    }
  }
}
