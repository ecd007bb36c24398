import { persistenceOf, provideStores, withPersistence } from 'ngx-signal-store';
import { idbStorage } from 'ngx-signal-store/idb';
import { deleteDatabase } from '../../../spec-support/idb';
import { DEFAULTS, useJournal } from '../../../spec-support/journal-pages';
import { KEY } from '../../../spec-support/persisted';

describe('idbJournal takes over', () => {
  const { tab, journal, page, loaded, filled } = useJournal();

  afterEach(() => deleteDatabase('keyval-store'));

  for (const source of ['local storage', 'idbStorage']) {
    const storage = () => (source === 'idbStorage' ? idbStorage() : localStorage);
    async function saveOld(note: string) {
      const app = await tab();
      const store = app.open(DEFAULTS, { storage: storage() });
      store.set('note', note);
      await persistenceOf(store).flush();
      app.close();
    }

    it(`what ${source} holds, with its version, and only once`, async () => {
      await saveOld('old');
      const mark = (state: typeof DEFAULTS) => ({ ...state, note: `${state.note}!` });
      const options = { version: 1, migrations: { 1: mark } };
      expect((await loaded(options)).note).toBe('old!');
      await saveOld('later');
      expect((await loaded(options)).note).toBe('old!');
    });

    for (const how of ['clear', 'logOut'] as const) {
      it(`nothing from ${source} after ${how}, which removes that too`, async () => {
        await saveOld('old');
        await (await page())[how]();
        expect((await storage().getItem(KEY)) ?? null).toBeNull();
        await saveOld('later');
        expect(await loaded()).toEqual(DEFAULTS);
      });
    }

    it(`nothing from ${source} after a logout before the store was ever created`, async () => {
      await saveOld('old');
      await (await tab(provideStores(withPersistence({ storage: journal() })))).logOut();
      expect([(await storage().getItem(KEY)) ?? null, await loaded()]).toEqual([null, DEFAULTS]);
    });
  }

  it('nothing from idbStorage after a logout before there was any journal', async () => {
    await idbStorage().setItem(KEY, '{"note":"private"}');
    await (await tab()).logOut();
    expect(await loaded()).toEqual(DEFAULTS);
  });

  it('idbStorage before local storage', async () => {
    localStorage.setItem(KEY, '{"note":"local"}');
    await idbStorage().setItem(KEY, '{"note":"idb"}');
    expect((await loaded()).note).toBe('idb');
  });

  it('without creating a database for that', async () => {
    await deleteDatabase('keyval-store');
    await filled(1);
    expect((await indexedDB.databases()).map(({ name }) => name)).not.toContain('keyval-store');
  });
});
