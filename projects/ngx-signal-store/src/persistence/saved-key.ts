import { afterNextRender, ApplicationInitStatus, Injector, NgZone } from '@angular/core';
import { Subscription } from 'rxjs';
import { enqueue } from '../core/delivery';
import { addHooks, causeOf, Commit, Root } from '../core/root';
import { onEpochEnd } from '../logout/epoch';
import { Logout, LOGOUTS } from '../logout/logouts';
import { storageFor } from '../storage/storage';
import type { Shape } from '../stores/options';
import { KEY_PREFIX, PersistOptions } from '../stores/persist-options';
import type { Job } from '../utils/job';
import { register } from '../utils/lifetime';
import { report } from '../utils/report';
import { afterLastSaves, noteLastSave } from './engine/last-saves';
import { checkShape, LIVE_STORES } from './engine/live-stores';
import type { MediumClass } from './engine/medium';
import { pageTransitions, unloadListener } from './engine/page';
import { Persister } from './engine/persister';
import type { SavedRoot } from './engine/saved-root';
import { scheduleSaves } from './engine/schedule';
import type { Slot } from './engine/slot';
import { importData } from './format/import-from';
import { DEFAULT_KEYS, ERASURES } from './logout/erasures';
import { FORMER_KEYS } from './logout/former-keys';

/** How one store is saved, whatever its key. */
export interface SaveSettings {
  readonly root: Root;
  readonly saved: SavedRoot;
  /** The name that stays the same from build to build. */
  readonly name: string;
  readonly shape: Shape;
  readonly options: PersistOptions;
  readonly keepOnLogout?: boolean;
  readonly app: Injector;
  readonly medium: MediumClass;
  /** The `sync` option, or `false` if the app cannot follow other tabs. */
  readonly sync?: boolean;
}

/** A store that is being saved under one key. */
export interface SavedKey {
  readonly persister: Persister;
  flush(): Promise<void>;
  /** Saves what is waiting, and lets go of the store. */
  leave(): void;
}

/** Restores a store from a key, and saves it there: after writes, when the page hides, and at the end. */
export function saveUnder(key: string, settings: SaveSettings, afterRender: boolean): SavedKey {
  const { root, saved, options, keepOnLogout, app } = settings;
  const slot = slotOf(key, settings);
  const { storage, web, attached } = slot;
  const stores = app.get(LIVE_STORES);
  const formerKeys = app.get(FORMER_KEYS);
  const erasures = app.get(ERASURES);
  // With zone.js, a timer would hold back stability and each page event would redraw the app.
  const zone = app.get(NgZone);
  const lifetime = new Subscription();

  const reload = (): unknown => started && !lifetime.closed && persister.reload();
  const predecessors = afterLastSaves(slot, reload);
  // A sweep that is under way passes over the key from now on.
  const marks = key.startsWith(KEY_PREFIX) ? [key, DEFAULT_KEYS] : [key];
  const loggedOut = web || keepOnLogout ? 0 : Math.max(...marks.map((it) => erasures.timeOf(it)));
  const persister: Persister = new Persister(slot, settings.medium, function* (): Job {
    yield predecessors;
    if (loggedOut) {
      yield* persister.medium.finishLogout(loggedOut);
      erasures.finish(key, loggedOut);
    }
    const problem = yield* importData(settings.name, slot, !!slot.since);
    if (problem) report(app, (persister.medium.problem = problem));
  });
  const follows = settings.sync !== false;

  let started = false;
  /** Whether the page is being hidden in this very task. It may not get another. */
  let hiding = false;
  const listenForUnload = unloadListener(() => onPageTransition(true), zone);
  const listenIfUnsaved = (): void =>
    listenForUnload(!lifetime.closed && (persister.busy || persister.replica.written));
  const flush = (): Promise<void> => {
    schedule.cancel();
    started = true;
    const saving = persister.flush(hiding && persister.medium.savesOnUnload);
    listenIfUnsaved();
    if (persister.busy) void saving.then(listenIfUnsaved);
    return saving;
  };
  const schedule = scheduleSaves(flush, options, zone);
  const saveSoon = (): void => {
    if (!started) return;
    schedule.soon(hiding || root.lifetime.closed);
    if (options.debounce) listenForUnload(!lifetime.closed);
  };
  const record = (commit: Commit): void => {
    const cause = causeOf(commit);
    if (cause === 'declare') enqueue(() => persister.replica.renormalize());
    else if (persister.replica.record(commit) || cause === 'confirm') saveSoon();
  };
  const catchUp = async (text: string | null = ''): Promise<void> => {
    if (started && !lifetime.closed) await persister.catchUp(text);
  };
  const onPageTransition = (leaving: boolean): void => {
    hiding = leaving;
    if (leaving) {
      setTimeout(() => (hiding = false));
      void flush();
    } else if (follows) {
      // A page that was asleep has missed the news. Web storage is emptied only on purpose.
      void catchUp(web ? null : '');
    } else if (started) void flush();
  };
  const restart = (logout?: Logout): void => {
    if (!logout) return;
    slot.last = slot.receipts = undefined;
    const cleared = logout.remote && (storage.shared || slot.sync || !logout.allTabs);
    const work = persister.clear(logout, !cleared);
    logout.work.push(persister.busy ? erasures.during(key, logout.time, work) : work);
  };

  if (typeof ngDevMode === 'undefined' || ngDevMode) checkShape(slot, stores);
  register(stores, slot, lifetime);
  // The hooks outlast the store, whose other teardowns may still write.
  addHooks(root, { record }, attached);
  saved.inUse = Object.assign(slot, { saveSoon, catchUp });
  onEpochEnd(root, restart, attached);
  zone.runOutsideAngular(() => {
    lifetime.add(pageTransitions().subscribe(onPageTransition));
    persister.medium.follow?.(catchUp, lifetime);
  });
  lifetime.add(() => {
    const lastSave = flush();
    if (persister.busy) noteLastSave(slot, lastSave);
    const erased = !keepOnLogout;
    // Logout has no other way to know of a key that a function gave.
    const remembered = erased && typeof options.key === 'function';
    formerKeys.add(key, { storage, erased, remembered, saving: { persister, lastSave } });
  });
  root.lifetime.add(lifetime);

  if (afterRender) afterFirstRender(flush, root);
  else void flush();

  return {
    persister,
    flush,
    leave() {
      saved.inUse = undefined;
      attached.unsubscribe();
      persister.replica.detach();
      lifetime.unsubscribe();
    },
  };
}

/** While an app initializer waits, Angular runs its render hooks although nothing is rendered. */
function afterFirstRender(callback: () => void, { injector, lifetime }: Root): void {
  const register = (): unknown => lifetime.closed || afterNextRender(callback, { injector });
  const { done, donePromise } = injector.get(ApplicationInitStatus);
  if (done) register();
  else donePromise.then(register, () => undefined);
}

function slotOf(key: string, settings: SaveSettings): Slot {
  const { options, keepOnLogout, app, sync } = settings;
  const { storage: choice = 'local' } = options;
  const storage = storageFor(choice);
  return {
    ...settings,
    key,
    storage,
    selection: settings.saved.scope.selection,
    web: typeof choice === 'string' ? choice : undefined,
    sync: sync ?? !!storage.shared,
    since: keepOnLogout ? undefined : app.get(LOGOUTS).last,
    attached: new Subscription(),
  };
}
