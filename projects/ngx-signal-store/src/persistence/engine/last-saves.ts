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
 * Gives what must be over before a slot is first read. Another app's save to another storage object
 * may still reach the same data, but may as well never end. `reload` is called if it does end.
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
