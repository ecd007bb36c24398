import { Injector, NgZone } from '@angular/core';
import type { Logout } from '../../logout/logouts';
import type { StorageChoice } from '../../storage/storage';
import { run } from '../../utils/job';
import { lifetimeOf } from '../../utils/lifetime';
import { DEFAULT_KEYS, ERASURES } from './erasures';
import { reportUncleared, sweep } from './sweep';

/** A logout that takes longer is reported, and goes on. */
const PATIENCE_MS = 4000;

/** Erases the data of the stores that are not live, and waits for all the work of a logout. */
export async function eraseAll(
  app: Injector,
  storages: readonly StorageChoice[],
  { time, work }: Logout,
): Promise<void> {
  for (const storage of new Set(storages)) {
    const swept = run(sweep(storage, app));
    const web = typeof storage === 'string';
    work.push(web ? swept : app.get(ERASURES).during(DEFAULT_KEYS, time, swept));
  }
  await watch(app, Promise.all(work));
}

/** Finishes the sweep of a page that closed during a logout. */
export function resumeErasing(app: Injector, storages: readonly StorageChoice[]): void {
  const erasures = app.get(ERASURES);
  const time = erasures.timeOf(DEFAULT_KEYS);
  const global = storages.find((storage) => typeof storage !== 'string');
  if (time && global) void erasures.during(DEFAULT_KEYS, time, run(sweep(global, app, time)));
}

/** IndexedDB, for one, never answers while another connection blocks the database. */
async function watch(app: Injector, work: Promise<unknown>): Promise<void> {
  const lifetime = lifetimeOf(app);
  const complain = (): void =>
    reportUncleared(app, new Error('It does not answer. Another connection may be blocking it'));
  const timer = app.get(NgZone).runOutsideAngular(() => setTimeout(complain, PATIENCE_MS));
  lifetime.add(() => clearTimeout(timer));
  await work;
  lifetime.unsubscribe();
}
