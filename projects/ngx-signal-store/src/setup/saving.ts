import type { Injector } from '@angular/core';
import type { Root } from '../core/root';
import { MediumClass, ownMediums } from '../persistence/engine/medium';
import { savedRoots } from '../persistence/engine/saved-root';
import { TextMedium } from '../persistence/engine/text-medium';
import { FOLLOWS_LOGOUTS } from '../persistence/logout/other-pages';
import { persist } from '../persistence/persist';
import { idlePersistence, persistences } from '../persistence/persistence-of';
import { stableName } from '../persistence/stable-name';
import { Place } from '../places/place';
import { Scope } from '../places/scope';
import { withKeys } from '../storage/saved-keys';
import type { StorageChoice } from '../storage/storage';
import type { OptionsOf, Shape } from '../stores/options';
import { KEY_PREFIX, PersistOptions } from '../stores/persist-options';
import { isServer } from '../utils/platform';
import { OVERRIDES, Saving, warnOfMissing } from './app-setup';
import type { PersistenceDefaults } from './config';

/** Saves the stores of an app that ask for it, with their own options on top of the defaults. */
export function createSaving(
  app: Injector,
  defaults: PersistenceDefaults | undefined,
  tabSync: MediumClass | undefined,
): Saving {
  const replacement = app.get(OVERRIDES, null)?.storage;
  const server = isServer(app);
  const shared = expand(defaults);
  const given = shared.storage;
  if (typeof given === 'object') shared.storage = withKeys(given);
  if (!replacement) app.get(FOLLOWS_LOGOUTS);

  function attach(root: Root, own: OptionsOf, shape: Shape): void {
    if (!(own.persist ?? (shared.all && own.name))) return;
    const options = { ...shared, ...expand(own.persist) };
    if (options.storage === given) options.storage = shared.storage;
    const { key, importFrom } = options;
    const name = key && !importFrom ? own.name || '' : stableName(root, own);
    options.key ??= KEY_PREFIX + name;
    const saved = { scope: new Scope(new Place(root, root), options), options };
    savedRoots.set(root, saved);
    if (server) {
      const status = options.restore === 'after-render' ? 'loading' : 'ready';
      return void persistences.set(root, idlePersistence(status));
    }

    if (replacement) {
      options.storage = replacement;
      options.importFrom = importFrom && { ...importFrom, storage: replacement };
    }
    const brought = ownMediums.get(options.storage as object);
    if (typeof ngDevMode === 'undefined' || ngDevMode) {
      if (options.sync && !brought && !tabSync) warnOfMissing(root, 'sync', 'withTabSync');
    }
    const sync = brought || tabSync ? options.sync : false;
    const medium = brought ?? ((sync !== false && tabSync) || TextMedium);
    const { keepOnLogout } = own;
    persist(options.key, {
      root,
      saved,
      name,
      shape,
      options,
      keepOnLogout,
      app,
      medium,
      sync,
    });
  }

  const storages: StorageChoice[] = replacement
    ? [replacement]
    : ['local', 'session', shared.storage ?? 'local'];
  return { attach, storages: server ? [] : storages };
}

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
