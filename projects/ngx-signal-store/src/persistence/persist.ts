import { afterNextRender, InjectionToken, Injector, NgZone } from '@angular/core';
import type { Commit } from '../core/commit';
import { deliverAfter } from '../core/delivery';
import { report } from '../core/errors';
import { addHooks } from '../core/hooks';
import { enlist } from '../core/lifetime';
import { logOut, LOGOUTS } from '../core/logout';
import type { Root } from '../core/root';
import type { Shape } from '../stores/options';
import type { PersistOptions } from './options';
import { persistences } from './persistence-of';
import { Persister } from './persister';
import { scheduleSaves } from './schedule';
import { webStorage } from './storage';
import { broadcast, changesElsewhere, LOGOUT_CHANNEL, messages, pageTransitions } from './tabs';

/** A store that is being saved. */
export interface Persisted {
  readonly root: Root;
  readonly key: string;
  readonly storage: PersistOptions['storage'];
  /** Takes a change that is to be saved. DevTools calls it for those that it keeps out of sight. */
  save(commit: Commit): void;
  catchUp(): void;
}

/** The stores of one app that are being saved. */
export const PERSISTED = /* @__PURE__ */ new InjectionToken<Set<Persisted>>('persisted', {
  factory: () => new Set(),
});

/** Restores a store, and from then on saves it: after writes, when the page hides, and on destroy. */
export function persist(
  root: Root,
  shape: Shape,
  key: string,
  options: PersistOptions,
  app: Injector,
): void {
  const { storage: choice = 'local', debounce, restore } = options;
  const storage = typeof choice === 'string' ? webStorage(choice) : choice;
  const sync = options.sync ?? storage.shared;
  const all = app.get(PERSISTED);
  const logouts = app.get(LOGOUTS);
  // With zone.js, a timer would hold back stability and each page event would redraw the app.
  const zone = app.get(NgZone);

  const persister = new Persister(root, {
    storage,
    key,
    options,
    shape,
    since: logouts.time,
    defaults: root.initial,
    report: (error) => report(app, error),
    changed() {
      if (sync && choice !== 'local') broadcast(key);
      for (const other of all) if (other !== self && other.key === key) other.catchUp();
    },
  });

  let started = false;
  const flush = (hurry?: boolean): Promise<void> => {
    schedule.cancel();
    started = true;
    return persister.flush(hurry);
  };
  const schedule = scheduleSaves(flush, debounce, root.life, zone);
  const save = (commit: Commit): void => {
    persister.record(commit);
    if (started && commit.origin !== 'storage') schedule.soon();
  };
  const catchUp = (): void => {
    if (started && options.sync !== false) persister.catchUp();
  };
  const self: Persisted = { root, key, storage: choice, save, catchUp };
  const created = Date.now();
  const followLogout = (time: number): void => {
    if (time <= logouts.time || time < created) return;
    deliverAfter(() => {
      logOut(root, 'storage');
      void persister.clear(root.initial, time);
    });
  };
  const erase = (): Promise<void> => persister.clear(root.initial);

  enlist(all, self, root.life);
  logouts.hooks.add(erase);
  persistences.set(root, {
    status: persister.status,
    error: persister.error,
    ready: persister.ready,
    flush: () => flush(),
    reload: () => persister.reload(),
    clear: () => persister.clear(),
  });
  addHooks(root, { record: save, idle: (commit) => persister.journal(commit) });
  zone.runOutsideAngular(() => {
    root.life.add(
      pageTransitions().subscribe((leaving) => {
        if (!leaving && sync) catchUp();
        // Web storage answers at once, so it is read even then.
        else if (leaving || started) void flush(leaving && typeof choice !== 'string');
      }),
    );
    if (!sync) return;
    root.life.add(changesElsewhere(key, choice === 'local').subscribe(catchUp));
    root.life.add(messages(LOGOUT_CHANNEL).subscribe(followLogout));
  });
  // A logout must still wait for the last save, or that would bring the data back.
  root.life.add(() => flush().then(() => logouts.hooks.delete(erase)));

  // A logout that is still under way may not have reached this key yet.
  if (logouts.clearing && typeof choice !== 'string') void erase();
  if (restore === 'after-render') afterNextRender(() => flush(), { injector: root.injector });
  else void flush();
}
