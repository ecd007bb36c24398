import { Injector, NgZone } from '@angular/core';
import type { Logout } from '../../logout/logouts';
import type { StateStorage, StorageChoice } from '../../storage/storage';
import { run } from '../../utils/job';
import { lifetimeOf } from '../../utils/lifetime';
import { journals } from '../journal/journal';
import { DEFAULT_KEYS, ERASURES } from './erasures';
import { eraseJournals, findJournals, JOURNALS, sweepOf } from './journals';
import { reportUncleared, sweep } from './sweep';

/** A logout that takes longer is reported, and goes on. */
const PATIENCE_MS = 4000;

/** Waits for some work of a logout. */
type WaitFor = (work: Promise<unknown>) => Promise<void>;

/**
 * Erases the data of the stores that are not live, and waits for all the work of a logout.
 * Journals are looked for only if the app is `inBrowser`, with its real storages.
 */
export async function eraseAll(
  app: Injector,
  storages: readonly StorageChoice[],
  logout: Logout,
  inBrowser: boolean,
): Promise<void> {
  const { time, work } = logout;
  const waitFor = waitWithDeadline(app);
  for (const storage of new Set(storages)) {
    if (typeof storage === 'string') work.push(run(sweep(storage, app)));
    else if (!journals.has(storage)) {
      work.push(app.get(ERASURES).during(DEFAULT_KEYS, time, run(sweep(storage, app))));
    }
  }
  const ofJournals = inBrowser && sweepJournals(app, globalOf(storages), logout, waitFor);
  await Promise.all([waitFor(Promise.all(work)), ofJournals]);
}

/** Finishes the sweeps of a page that closed during a logout. */
export function resumeErasing(app: Injector, storages: readonly StorageChoice[]): void {
  const erasures = app.get(ERASURES);
  const global = globalOf(storages);
  const time = erasures.timeOf(DEFAULT_KEYS);
  if (time && global && !journals.has(global)) {
    void erasures.during(DEFAULT_KEYS, time, run(sweep(global, app, time)));
  }
  const logout = { time: erasures.timeOf(JOURNALS), remote: true, work: [] };
  if (logout.time) void sweepJournals(app, global, logout, waitWithDeadline(app));
}

function sweepJournals(
  app: Injector,
  global: StateStorage | undefined,
  logout: Logout,
  waitFor: WaitFor,
): Promise<void> {
  const how = sweepOf(app, logout);
  const work = findJournals(global && journals.get(global)).then(
    (all) => all && waitFor(eraseJournals(app, all, logout.time, how)),
  );
  return app.get(ERASURES).during(JOURNALS, logout.time, work);
}

function globalOf(storages: readonly StorageChoice[]): StateStorage | undefined {
  return storages.find((storage) => typeof storage !== 'string');
}

/** Reports once if work takes too long. IndexedDB never answers while another connection blocks a database. */
function waitWithDeadline(app: Injector): WaitFor {
  const zone = app.get(NgZone);
  const cause = new Error('It does not answer. Another connection may be blocking it');
  let reported = false;
  const complain = (): void => {
    if (!reported) reportUncleared(app, cause);
    reported = true;
  };
  return async (work) => {
    const lifetime = lifetimeOf(app);
    const timer = zone.runOutsideAngular(() => setTimeout(complain, PATIENCE_MS));
    lifetime.add(() => clearTimeout(timer));
    await work;
    lifetime.unsubscribe();
  };
}
