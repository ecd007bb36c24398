import { persistenceOf } from 'ngx-signal-store';
import { until } from '../../../spec-support/app';
import { DEFAULTS, silence, useJournal } from '../../../spec-support/journal-pages';
import { KEY } from '../../../spec-support/persisted';

describe('idbJournal at logout', () => {
  const { tab, journal, page, loaded, filled } = useJournal();

  it('loses every default key, even if the page has not used it', async () => {
    const kept = { keepOnLogout: true, name: 'kept' };
    for (const app of [
      await filled(1),
      await filled(1, {}, kept),
      await filled(1, { key: 'own' }),
    ]) {
      app.close();
    }
    await journal().setItem(`${KEY}:unreadable`, 'private');
    await (await tab()).logOut();
    expect(await journal().keys!()).toEqual(['own', 'signal-store:kept']);
  });

  for (const saved of [0, 1]) {
    it(`logs out a tab that has missed it, with ${saved} rows saved, and keeps the next user's`, async () => {
      const frozen = await page({ debounce: 60_000, omit: ['note'] });
      if (saved) frozen.rows.add({ id: 0 });
      await frozen.flush();
      frozen.rows.add({ id: 1 });
      frozen.store.set('note', 'private');
      silence();
      const here = await page();
      void here.logOut();
      here.rows.add({ id: 2 });
      await here.flush();
      await frozen.flush();
      await until(() => frozen.rows.count() === 1);
      expect([frozen.store.snapshot(), await loaded()]).toEqual(
        Array(2).fill({ rows: [{ id: 2 }], note: '' }),
      );
    });
  }

  it('shows nothing to a store that is created while it is under way, and keeps its write', async () => {
    (await filled(1)).close();
    const app = await tab();
    const done = app.logOut();
    const store = app.open(DEFAULTS, { storage: journal() });
    store.set('note', 'next');
    await Promise.all([done, persistenceOf(store).flush()]);
    expect([store.snapshot(), await loaded()]).toEqual(Array(2).fill({ rows: [], note: 'next' }));
  });

  it('logs out a tab with sync: false too', async () => {
    const other = await filled(1, { sync: false });
    await (await page()).logOut();
    other.store.set('note', 'next');
    await other.flush();
    expect((await loaded()).rows).toEqual([]);
  });

  it('is erased by the next page if this one closes first', async () => {
    const first = await filled(1);
    const stuck = spyOn(IDBObjectStore.prototype, 'getAllKeys').and.returnValue({} as IDBRequest);
    void first.logOut();
    await until(() => stuck.calls.count() === 2);
    stuck.and.callThrough();
    expect(await loaded()).toEqual(DEFAULTS);
  });
});
