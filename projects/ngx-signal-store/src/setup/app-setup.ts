import {
  inject,
  InjectionToken,
  Injector,
  isDevMode,
  PLATFORM_ID,
  Provider,
  untracked,
} from '@angular/core';
import type { Cause } from '../core/cause';
import { dispatch } from '../core/dispatch';
import type { Root } from '../core/root';
import { connectDevtools, Monitor } from '../devtools/connect';
import { LOGOUTS } from '../logout/logouts';
import { FOLLOWS_LOGOUTS } from '../persistence/logout/other-pages';
import { TextMedium } from '../persistence/engine/text-medium';
import { TabsMedium } from '../persistence/tabs/tabs-medium';
import { persist } from '../persistence/persist';
import { idlePersistence, persistences, savedScopes } from '../persistence/persistence-of';
import { receiveState, sendState } from '../persistence/transfer';
import { Place } from '../places/place';
import { Scope } from '../places/scope';
import { withKeys } from '../storage/saved-keys';
import type { StateStorage, StorageChoice } from '../storage/storage';
import { OptionsOf, Setup, SETUP, Shape } from '../stores/options';
import { KEY_PREFIX, PersistOptions } from '../stores/persist-options';
import { SignalStoreError } from '../utils/errors';
import { CONFIG } from './config';

/** Replacements for the storage and the starting state of every store, as tests need. */
export interface StoreOverrides {
  /** Used by every saved store, whatever storage it names. */
  storage?: StateStorage;
  /** Returns the state that a root store starts with. Its `initialState` stays as declared. */
  startWith?(name: string, initialState: unknown): unknown;
}

/** What was passed to `provideStoreOverrides`. */
export const OVERRIDES = /* @__PURE__ */ new InjectionToken<StoreOverrides>(
  'signal store overrides',
);

/** Takes the place of Redux DevTools. */
export const MONITOR = /* @__PURE__ */ new InjectionToken<Monitor>('signal store monitor');

/** The setup of one app. */
export interface AppSetup extends Setup {
  /** The storages in which logout looks for the data of stores that are not created yet. */
  readonly storages: readonly StorageChoice[];
}

/** Every provider function includes this, so they work alone, together and in any order. */
export const SETUP_PROVIDER: Provider = { provide: SETUP, useFactory: createSetup };

function expand(persist: OptionsOf['persist']): PersistOptions & { all?: boolean } {
  if (typeof persist === 'string') return { storage: persist };
  // An option that is `undefined` is one that was not given.
  const options: PersistOptions = Object.fromEntries(
    Object.entries(persist ?? {}).filter(([, value]) => value !== undefined),
  );
  if (typeof Storage !== 'undefined' && options.storage instanceof Storage) {
    options.storage = options.storage === localStorage ? 'local' : 'session';
  }
  return options;
}

function createSetup(): AppSetup {
  const app = inject(Injector);
  const config = app.get(CONFIG, null) ?? {};
  const logouts = app.get(LOGOUTS);
  const overrides = app.get(OVERRIDES, null);
  const server = app.get(PLATFORM_ID, null) === 'server';
  const { devtools = isDevMode() } = config;
  const monitor =
    app.get(MONITOR, null) ??
    (devtools && !server ? connectDevtools(app, devtools === true ? {} : devtools) : undefined);
  const shared = expand(config.persist);
  const given = shared.storage;
  if (typeof given === 'object') shared.storage = withKeys(given);
  const storages: AppSetup['storages'] = overrides?.storage
    ? [overrides.storage]
    : ['local', 'session', shared.storage ?? 'local'];

  if (!overrides?.storage) app.get(FOLLOWS_LOGOUTS);

  function attach(root: Root, options: OptionsOf, shape: Shape): void {
    const settings = { ...shared, ...expand(options.persist) };
    if (settings.storage === given) settings.storage = shared.storage;
    const saved = options.persist ?? (shared.all && options.name);
    const { key, importFrom } = settings;
    const { keepOnLogout } = options;
    const name = options.name || (typeof key === 'string' ? key : '');
    if (!name && ((saved && (!key || importFrom)) || options.transfer)) {
      throw new SignalStoreError(
        'bad-argument',
        root.name,
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          'Add the name option. persist and transfer need it, because builds rename classes.',
      );
    }
    const begin = (state: unknown, cause: Cause): void => {
      dispatch(root, { update: () => (root.first = state), cause });
    };

    if (overrides?.startWith) begin(overrides.startWith(root.name, root.initial), 'start');
    if (options.transfer && server) sendState(root, name);
    // What the server rendered belongs to the user who was logged in then.
    else if (options.transfer && (keepOnLogout || !logouts.time)) {
      begin(receiveState(root, name), 'transfer');
    }
    if (saved) savedScopes.set(root, new Scope(new Place(root, root), settings));
    if (saved && server) {
      persistences.set(
        root,
        idlePersistence(settings.restore === 'after-render' ? 'loading' : 'ready'),
      );
    } else if (saved) {
      const storage = overrides?.storage;
      if (storage) {
        Object.assign(settings, { storage, importFrom: importFrom && { ...importFrom, storage } });
      }
      persist(key ?? KEY_PREFIX + name, {
        root,
        name,
        shape,
        options: settings,
        keepOnLogout,
        app,
        medium: settings.sync === false ? TextMedium : TabsMedium,
      });
    }
    if (options.devtools !== false) monitor?.(root, shape);
  }

  return {
    defaults: config,
    logouts,
    attach(root, options, shape) {
      if (monitor || overrides || shared.all || options.persist || options.transfer) {
        untracked(() => attach(root, options, shape));
      }
    },
    storages: server ? [] : storages,
  };
}
