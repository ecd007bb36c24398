import { afterNextRender, InjectionToken, Injector, NgZone } from '@angular/core';
import { deliverAfter } from '../core/delivery';
import { addHooks, Commit, Root } from '../core/root';
import { logOut, LOGOUTS } from '../logout/logout';
import { webStorage } from '../storage/storage';
import type { Shape } from '../stores/options';
import type { PersistOptions } from '../stores/persist-options';
import { report } from '../utils/errors';
import { register } from '../utils/lifetime';
import { persistences } from './persistence-of';
import { Persister } from './persister';
import { scheduleSaves } from './schedule';
import { selectionOf } from './selection';
import { broadcast, changesElsewhere, LOGOUT_CHANNEL, messages, pageTransitions } from './tabs';

/** A store that is being saved. */
export interface Persisted {
  readonly key: string;
  readonly storage: PersistOptions['storage'];
  catchUp(): void;
}

/** The stores of one app that are being saved. */
export const PERSISTED = /* @__PURE__ */ new InjectionToken<Set<Persisted>>('persisted', {
  factory: () => new Set(),
});

/** The last save of each destroyed store, by key. A new store on that key must not read before it. */
const CLOSING = /* @__PURE__ */ new InjectionToken<Map<string, Promise<void>>>('closing', {
  factory: () => new Map(),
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
  const closing = app.get(CLOSING);
  const logouts = app.get(LOGOUTS);
  // With zone.js, a timer would hold back stability and each page event would redraw the app.
  const zone = app.get(NgZone);

  const persister = new Persister(root, {
    storage,
    key,
    options,
    shape,
    selection: selectionOf(options),
    since: logouts.time,
    predecessor: typeof choice === 'string' ? undefined : closing.get(key),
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
  const schedule = scheduleSaves(flush, debounce, root.lifetime, zone);
  const saveSoon = (): void => {
    if (started) schedule.soon();
  };
  const record = (commit: Commit): void => {
    if (persister.replica.record(commit)) saveSoon();
  };
  const catchUp = (): void => {
    if (started && options.sync !== false) persister.catchUp();
  };
  const self: Persisted = { key, storage: choice, catchUp };
  const created = Date.now();
  const followLogout = (time: number): void => {
    if (time <= logouts.time || time < created) return;
    deliverAfter(() => {
      logOut(root, 'storage');
      void persister.clear(root.initial, time);
    });
  };
  const erase = (): Promise<void> => persister.clear(root.initial);

  register(all, self, root.lifetime);
  logouts.hooks.add(erase);
  persistences.set(root, {
    status: persister.status,
    error: persister.error,
    ready: persister.ready,
    flush: () => flush(),
    reload: () => persister.reload(),
    clear: () => persister.clear(),
  });
  addHooks(root, {
    record,
    offscreen: record,
    confirm: saveSoon,
    renormalize: () => persister.replica.renormalize(),
  });
  zone.runOutsideAngular(() => {
    root.lifetime.add(
      pageTransitions().subscribe((leaving) => {
        if (!leaving && sync) catchUp();
        // Web storage answers at once, so it is read even then.
        else if (leaving || started) void flush(leaving && typeof choice !== 'string');
      }),
    );
    if (!sync) return;
    root.lifetime.add(changesElsewhere(key, choice === 'local').subscribe(catchUp));
    root.lifetime.add(messages(LOGOUT_CHANNEL).subscribe(followLogout));
  });
  // A logout must still wait for the last save, or that would bring the data back.
  root.lifetime.add(() => {
    const closed: Promise<void> = flush().then(() => {
      logouts.hooks.delete(erase);
      if (closing.get(key) === closed) closing.delete(key);
    });
    if (persister.busy) closing.set(key, closed);
  });

  // A logout that is still under way may not have reached this key yet.
  if (logouts.clearing && typeof choice !== 'string') void erase();
  if (restore === 'after-render') afterNextRender(() => flush(), { injector: root.injector });
  else void flush();
}
