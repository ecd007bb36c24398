import { StateStorage } from 'ngx-signal-store';

// Shown in docs/storages.md

/** What this needs of `Preferences` from `@capacitor/preferences`. */
interface KeyValuePlugin {
  get(options: { key: string }): Promise<{ value: string | null }>;
  set(options: { key: string; value: string }): Promise<void>;
  remove(options: { key: string }): Promise<void>;
  keys(): Promise<{ keys: string[] }>;
}

// In the app's providers: provideSignalStore({ persist: { storage: nativeStorage(Preferences) } })
export function nativeStorage(preferences: KeyValuePlugin): StateStorage {
  return {
    getItem: async (key) => (await preferences.get({ key })).value,
    setItem: (key, value) => preferences.set({ key, value }),
    removeItem: (key) => preferences.remove({ key }),
    keys: async () => (await preferences.keys()).keys,
  };
}
