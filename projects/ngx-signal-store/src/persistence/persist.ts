import { computed, effect, signal, untracked } from '@angular/core';
import { isDirect } from '../core/cause';
import { context } from '../core/context';
import { deliverAfter } from '../core/delivery';
import { addHooks } from '../core/root';
import { checkKeys, LOGOUTS } from '../logout/logouts';
import { restart } from '../logout/restart';
import { storageFor } from '../storage/storage';
import type { PersistOptions } from '../stores/persist-options';
import { attempt } from '../utils/attempt';
import { register } from '../utils/lifetime';
import { momentAt } from '../utils/moment';
import { ownMediums } from './engine/medium';
import { sharedSince } from './logout/other-pages';
import { idlePersistence, Persistence, persistences } from './persistence-of';
import { SavedKey, SaveSettings, saveUnder } from './saved-key';

/** Restores a store and saves it from then on, under a key or under whichever a function gives. */
export function persist(key: NonNullable<PersistOptions['key']>, settings: SaveSettings): void {
  const { root, options, app } = settings;
  const logouts = app.get(LOGOUTS);
  const current = signal<SavedKey | undefined>(undefined);
  const idle = idlePersistence('ready');
  /** The controls act on the key that is wanted now, even before the next change detection. */
  const saved = (): SavedKey | undefined =>
    untracked(() => {
      checkKeys(logouts);
      return current();
    });
  const active = (): Persistence => saved()?.persister ?? idle;
  persistences.set(root, {
    status: computed(() => current()?.persister.status() ?? 'ready'),
    error: computed(() => current()?.persister.error()),
    get ready() {
      return active().ready;
    },
    flush: () => (saved() ?? idle).flush(),
    reload: () => active().reload(),
    clear: () => active().clear(),
  });

  const storage = storageFor(options.storage ?? 'local');
  // A journal refuses the saves of a tab that has missed a logout.
  if (ownMediums.has(storage) || (settings.sync ?? storage.shared)) {
    sharedSince.set(root, momentAt());
  }

  const afterRender = options.restore === 'after-render';
  if (typeof key === 'string') return current.set(saveUnder(key, settings, afterRender));

  const wanted = computed(() => key() || undefined);
  // A required input throws until it is set. Any other error is thrown by the effect below.
  let inUse = attempt(wanted);
  if (inUse) current.set(saveUnder(inUse, settings, afterRender));

  function checkKey(): void {
    const next = attempt(wanted);
    if (next === inUse || root.lifetime.closed) return;
    inUse = next;
    deliverAfter(() => {
      // What an open batch has written so far belongs to the old key.
      context.batch?.commitEarly(root);
      current()?.leave();
      restart(root);
      current.set(next ? saveUnder(next, settings, false) : undefined);
    });
  }

  // An undo, a rollback and a restore belong to the key that is in use.
  addHooks(root, {
    prepare({ write }) {
      if (isDirect(write.cause)) checkKey();
    },
  });
  register(logouts.keyChecks, checkKey, root.lifetime);
  if (root.lifetime.closed) return;
  const follow = (): void => {
    untracked(checkKey);
    wanted();
  };
  const watcher = effect(follow, { injector: root.injector, manualCleanup: true });
  root.lifetime.add(() => watcher.destroy());
}
