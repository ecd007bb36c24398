import type { EnvironmentInjector } from '@angular/core';
import { isSameStorage } from '../../storage/storage';
import type { Slot } from './slot';

/** The saves under way of the stores that have let go of their keys. They outlast their apps, as in hot reloading. */
const lastSaves = /* @__PURE__ */ new Map<Slot, Promise<void>>();

/** Takes note of the last save of a slot. */
export function noteLastSave(slot: Slot, done: Promise<void>): void {
  lastSaves.set(slot, done);
  void done.then(() => lastSaves.delete(slot));
}

/**
 * The saves of destroyed stores that a slot must wait for before its first read. A save of a
 * replaced app to another storage object may reach the same data, but may also never end. So it is
 * not waited for, and `reload` is called if it ends.
 */
export function afterLastSaves(own: Slot, reload: () => unknown): Promise<unknown> | undefined {
  const before: Promise<void>[] = [];
  for (const [{ app, key, storage }, done] of lastSaves) {
    const replaced = (app as EnvironmentInjector).destroyed;
    if (key !== own.key || own.web || !(app === own.app || replaced)) continue;
    if (!replaced || isSameStorage(storage, own.storage)) before.push(done);
    else void done.then(reload);
  }
  return before.length ? Promise.all(before) : undefined;
}
