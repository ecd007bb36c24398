import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { keepPreviousData, QueryClient } from '@tanstack/query-core';
import { EntityStore, memoryStorage, SignalStore, StoreRegistry } from 'ngx-signal-store';
import { inApp, tick } from '../../spec-support/app';
import { Hero, HEROES, names, settled, useHeroQueries } from '../../spec-support/hero-queries';

describe('a query, at a logout or a change of storage key,', () => {
  let requests: string[];
  let store: EntityStore<Hero>;
  let client: QueryClient;
  let headers: Record<string, string>;
  beforeEach(() => (headers = {}));
  const { list } = useHeroQueries(
    (app) => ({ requests, store, client } = app),
    () => headers,
  );

  it('forgets everything at a logout, drops what is under way, and fetches for the next user', async () => {
    let user = '?id=1';
    const all = list(() => user, { placeholderData: keepPreviousData });
    const page = inApp(() => new SignalStore({ heroes: [] as Hero[] }));
    page.connect('heroes', all);
    await settled(all);
    headers = { 'x-delay': '50' };
    all.reload();
    tick();
    void TestBed.inject(StoreRegistry).restartAll();
    expect([all.value(), all.rows(), client.getQueryCache().getAll(), requests.length]).toEqual([
      undefined,
      [],
      [],
      2,
    ]);
    user = '?id=2';
    headers = { 'x-delay': '100' };
    tick();
    expect([all.status(), all.value()]).toEqual(['loading', undefined]);
    await settled(all);
    tick();
    expect([store.ids(), page.snapshot().heroes, requests.length]).toEqual([[2], [HEROES[1]], 3]);
  });

  it("fetches again when its store changes its key, and writes no reply of the last key's", async () => {
    const account = signal('a');
    const saved = inApp(
      () => new EntityStore<Hero>([], { persist: { key: account, storage: memoryStorage() } }),
    );
    headers = { 'x-delay': '50' };
    const all = list(undefined, {}, saved);
    tick();
    headers = { 'x-body': '[{"id":7,"name":"Of b"}]', 'x-delay': '100' };
    account.set('b');
    await settled(all);
    expect([names(all), saved.ids()]).toEqual(['Of b', [7]]);
  });
});
