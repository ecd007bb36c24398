import { QueryClient } from '@tanstack/query-core';
import { EntityStore, SignalStore } from 'ngx-signal-store';
import { Subject } from 'rxjs';
import { inApp, sleep, tick } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import { Hero, HEROES, names, settled, useHeroQueries } from '../../spec-support/hero-queries';

describe('a query, when replies and writes cross,', () => {
  let requests: string[];
  let store: EntityStore<Hero>;
  let client: QueryClient;
  let headers: Record<string, string>;
  beforeEach(() => (headers = {}));
  const { list, detail, start } = useHeroQueries(
    (app) => ({ requests, store, client } = app),
    () => headers,
  );

  it('lets no slow reply undo a later write, revive a removed row or replace a newer reply', async () => {
    store.setAll([
      { id: 1, name: 'Old' },
      { id: 2, name: 'Old' },
    ]);
    headers = { 'x-delay': '200' };
    const all = list();
    tick();
    store.update(1, { name: 'Al' });
    store.remove([2, 3]);
    headers = { 'x-body': '{"id":4,"name":"Newer"}' };
    await settled(detail(4), all);
    expect([names(all), store.item(1)()?.tags]).toEqual(['Al,Newer,Ed', []]);
    headers = {};
    all.reload();
    await settled(all);
    expect(names(all)).toBe('Ada,Bo,Cy,Di,Ed');
  });

  it('counts an optimistic write as made when its call ends, and a failed one as never made', async () => {
    store.setAll([1, 2, 3].map((id) => ({ id, name: 'Old' })));
    const all = list();
    const [kept, failed, open] = [1, 2, 3].map((id) =>
      attempt(() => store.update(id, { name: 'Mine' })),
    );
    tick();
    kept.succeed();
    failed.fail();
    await settled(all);
    expect(names(all)).toBe('Mine,Bo,Mine,Di,Ed');
    open.fail();
    expect(names(all)).toBe('Mine,Bo,Cy,Di,Ed');
  });

  it('writes a cached reply to a store that meets it later, and what setQueryData changes', async () => {
    start({ staleTime: Infinity });
    await client.prefetchQuery({ queryKey: ['list', ''], queryFn: () => HEROES.slice(0, 3) });
    const other = inApp(
      () => new EntityStore(new SignalStore({ rows: [] as Hero[] }).slice('rows')),
    );
    const [all, elsewhere] = [list(), list(undefined, {}, other)];
    tick();
    store.update(1, { name: 'Al' });
    store.remove(2);
    client.setQueryData(['list', ''], (rows: Hero[]) => [
      { id: 9, name: 'New' },
      ...rows.map((row) => (row.id === 3 ? { ...row, name: 'Sid' } : row)),
    ]);
    expect([names(all), names(elsewhere), requests]).toEqual(['New,Al,Sid', 'New,Ada,Bo,Sid', []]);
  });

  it('remembers a removal for a reply that is under way, however many rows are written meanwhile', async () => {
    const reply = new Subject<Hero[]>();
    const all = list(undefined, { queryFn: () => reply });
    tick();
    store.remove(1);
    for (let id = 100; id < 3000; id += 100) {
      store.add(Array.from({ length: 100 }, (_, at) => ({ id: id + at, name: '' })));
    }
    reply.next(HEROES.slice(0, 2));
    reply.complete();
    await sleep();
    expect(names(all)).toBe('Bo');
  });
});
