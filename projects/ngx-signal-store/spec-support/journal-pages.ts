import { EntityStore, persistenceOf, provideStores } from 'ngx-signal-store';
import { idbJournal } from 'ngx-signal-store/idb';
import { useDatabase } from './idb';
import { useEmptyStorage } from './storage';
import { useTabs } from './tabs';

export type Row = { id: number; text?: string; n?: number };
export const DEFAULTS = { rows: [] as Row[], note: '' };
export const rowsUpTo = (length: number) =>
  Array.from({ length }, (_, id) => ({ id, text: `Row ${id}` }));
export const hide = () => window.dispatchEvent(new Event('pagehide'));

/** Lets each spec of the enclosing suite open pages on a journal of its own. */
export function useJournal() {
  const database = useDatabase();
  const { tab, errors } = useTabs();
  const journal = () => idbJournal({ database: database() });
  useEmptyStorage();

  /** Opens a page with the store, and waits for its data. */
  async function page(persist = {}, options = {}, provider?: ReturnType<typeof provideStores>) {
    const app = await tab(provider);
    const store = app.open(DEFAULTS, { storage: journal(), ...persist }, options);
    const rows = new EntityStore(store.slice('rows'), { injector: app.injector });
    const { flush, ready, clear } = persistenceOf(store);
    await ready;
    return { ...app, store, rows, flush, clear };
  }
  const loaded = async (persist = {}, options = {}) =>
    (await page({ ...persist, sync: false }, options)).store.snapshot();
  async function filled(length: number, persist = {}, options = {}) {
    const first = await page(persist, options);
    first.rows.setAll(rowsUpTo(length));
    await first.flush();
    return first;
  }

  return { database, tab, errors, journal, page, loaded, filled };
}

/** Keeps a tab from hearing of others, as if it were frozen. */
export const silence = () => spyOn(BroadcastChannel.prototype, 'postMessage');
