import type { Injector } from '@angular/core';
import type { Logout } from '../../logout/logouts';
import { hasDatabase } from '../../storage/idb/database';
import { KEYVAL } from '../../storage/idb/keyval';
import { run } from '../../utils/job';
import { LIVE_STORES } from '../engine/live-stores';
import { Journal, sources, Sweep } from '../journal/journal';
import { reportUncleared, sweep } from './sweep';

/** Stands for the default keys of all journals, among the `Erasures`. */
export const JOURNALS = '*journals';

/** What a journal needs to know of an app's logout. */
export function sweepOf(app: Injector, { remote, allTabs }: Partial<Logout>): Sweep {
  const stores = app.get(LIVE_STORES);
  const keeps = (key: string): boolean =>
    [...stores].some((store) => store.key === key && store.keepOnLogout);
  return { allTabs, late: remote, keeps };
}

/**
 * The journals of this origin, even those that this page has not used, and the `global` one.
 * Gives nothing if there is neither a journal nor a database that one could take over from.
 */
export async function findJournals(global?: Journal): Promise<Journal[] | undefined> {
  // IndexedDB that cannot be reached holds nothing of ours.
  const [names, hasSource] = await Promise.all([Journal.names(), hasDatabase(KEYVAL)]).catch(
    () => [[], false] as const,
  );
  const others = names.filter((name) => name !== global?.database).map((name) => new Journal(name));
  const all = global ? [global, ...others] : others;
  return all.length || hasSource ? all : undefined;
}

/** Removes the default keys from some journals, and from the database that they take over from. */
export async function eraseJournals(
  app: Injector,
  all: Journal[],
  time: number,
  how: Sweep,
): Promise<void> {
  try {
    await Promise.all(all.map((journal) => journal.erase(time, undefined, how)));
    for (const source of await sources()) if (source.id) await run(sweep(source, app, time));
  } catch (cause) {
    reportUncleared(app, cause);
  }
}
