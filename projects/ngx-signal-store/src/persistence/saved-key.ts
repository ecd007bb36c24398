import { afterNextRender, Injector, NgZone } from '@angular/core';
import { Subscription } from 'rxjs';
import { enqueue } from '../core/delivery';
import { addHooks, causeOf, Commit, Root } from '../core/root';
import { onEpochEnd } from '../logout/epoch';
import { Logout, LOGOUTS } from '../logout/logouts';
import { storageFor } from '../storage/storage';
import type { Shape } from '../stores/options';
import type { PersistOptions } from '../stores/persist-options';
import { report } from '../utils/report';
import { register } from '../utils/lifetime';
import { FORMER_KEYS } from './logout/former-keys';
import type { Import } from './format/import-from';
import { checkShape, LIVE_STORES, LiveStore } from './engine/live-stores';
import { Persister } from './engine/persister';
import { scheduleSaves } from './engine/schedule';
import { select, selectionOf } from '../diff/selection';
import { announceChange, changesElsewhere, pageTransitions } from './tabs/changes';

/** How one store is saved, whatever its key. */
export interface SaveSettings {
  readonly root: Root;
  /** The name that stays the same from build to build. */
  readonly name: string;
  readonly shape: Shape;
  readonly options: PersistOptions;
  readonly keepOnLogout?: boolean;
  readonly app: Injector;
}

/** A store that is being saved under one key. */
export interface SavedKey {
  readonly persister: Persister;
  flush(): Promise<void>;
  /** Saves what is waiting, and lets go of the store. */
  leave(): void;
}

/** Firefox may deliver the news of a cookie before the cookie. It is looked for again after these waits. */
const RETRY_MS = [100, 1000];

/** Restores a store from a key, and saves it there: after writes, when the page hides, and at the end. */
export function saveUnder(key: string, settings: SaveSettings, afterRender: boolean): SavedKey {
  const { root, options, keepOnLogout, app } = settings;
  const { storage: choice = 'local' } = options;
  const web = typeof choice === 'string';
  const storage = storageFor(choice);
  const sync = options.sync ?? storage.shared;
  const stores = app.get(LIVE_STORES);
  const formerKeys = app.get(FORMER_KEYS);
  const logouts = app.get(LOGOUTS);
  // With zone.js, a timer would hold back stability and each page event would redraw the app.
  const zone = app.get(NgZone);
  const lifetime = new Subscription();
  const attached = new Subscription();
  const selection = selectionOf(options);
  const since = keepOnLogout ? 0 : logouts.time;

  const persister = new Persister(root, {
    storage,
    key,
    options,
    selection,
    since,
    attached,
    keepOnLogout,
    shape: settings.shape,
    defaults: root.initial,
    rules: root.rules,
    predecessor: web ? undefined : formerKeys.lastSave(key),
    import: importOf(settings, since > 0),
    report: (error) => report(app, error),
    changed(text) {
      if (sync && choice !== 'local') announceChange(key, text);
      // A store in another storage must not take the text for its own.
      for (const other of stores) {
        if (other !== self && other.key === key) other.catchUp(text && '');
      }
    },
  });

  let started = false;
  /** Whether the page is being hidden in this very task. It may not get another. */
  let hiding = false;
  const flush = (): Promise<void> => {
    schedule.cancel();
    started = true;
    // Web storage answers at once. A store that does not follow others must check for newer data.
    return persister.flush(hiding && !web && options.sync !== false);
  };
  const schedule = scheduleSaves(flush, options, zone);
  const saveSoon = (): void => {
    if (started) schedule.soon(hiding || root.lifetime.closed);
  };
  const record = (commit: Commit): void => {
    const cause = causeOf(commit);
    if (cause === 'declare') enqueue(() => persister.replica.renormalize());
    else if (persister.replica.record(commit) || cause === 'confirm') saveSoon();
  };
  let retry: ReturnType<typeof setTimeout> | undefined;
  const catchUp = async (text: string | null, [delay, ...later]: number[] = []): Promise<void> => {
    if (!started || options.sync === false || lifetime.closed) return;
    const arrived = await persister.catchUp(text);
    if (!delay) return;
    clearTimeout(retry);
    if (!arrived) retry = setTimeout(() => catchUp(text && '', later), delay);
  };
  const onPageTransition = (leaving: boolean): void => {
    hiding = leaving;
    if (leaving) {
      setTimeout(() => (hiding = false));
      void flush();
    } else if (options.sync !== false) {
      // A page that was asleep has missed the news. Web storage is emptied only on purpose.
      void catchUp(web ? null : '');
    } else if (started) void flush();
  };
  const restart = (logout?: Logout): void => {
    // What another page has cleared may by now hold the next user's data.
    const cleared = logout?.remote && (storage.shared || sync || !logout.allTabs);
    logout?.work.push(persister.clear(true, cleared ? logout.time : undefined));
  };

  const self: LiveStore = {
    root,
    key,
    storage: choice,
    keepOnLogout,
    defaults: select(root.initial, selection),
    catchUp,
  };
  if (typeof ngDevMode === 'undefined' || ngDevMode) checkShape(self, stores);
  register(stores, self, lifetime);
  // The hooks outlast the store, whose other teardowns may still write.
  addHooks(root, { record }, attached);
  onEpochEnd(root, restart, attached);
  zone.runOutsideAngular(() => {
    lifetime.add(pageTransitions().subscribe(onPageTransition));
    if (!sync) return;
    const retries = web ? [] : RETRY_MS;
    lifetime.add(
      changesElsewhere(key, choice === 'local').subscribe((text) => catchUp(text, retries)),
    );
  });
  lifetime.add(() => {
    const lastSave = flush();
    const erased = !keepOnLogout;
    // Logout has no other way to know of a key that a function gave.
    const remembered = erased && typeof options.key === 'function';
    formerKeys.add(key, { storage, erased, remembered, saving: { persister, lastSave } });
  });
  root.lifetime.add(lifetime);

  // A logout that is still under way may not have reached this key yet.
  if (logouts.clearing && !web && !keepOnLogout) void persister.clear(true);
  if (afterRender) afterNextRender(flush, { injector: root.injector });
  else void flush();

  return {
    persister,
    flush,
    leave() {
      attached.unsubscribe();
      persister.replica.detach();
      lifetime.unsubscribe();
    },
  };
}

function importOf({ name, options }: SaveSettings, loggedOut: boolean): Import | undefined {
  const { importFrom: from, storage = 'local' } = options;
  // Session storage would forget the note with the tab, and the next tab would import again.
  const notes = storage === 'session' ? (from?.storage ?? 'local') : storage;
  return from && { from, name, loggedOut, notes: storageFor(notes) };
}
