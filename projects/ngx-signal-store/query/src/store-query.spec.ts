import { ApplicationRef, NgZone, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { keepPreviousData, onlineManager, QueryClient } from '@tanstack/query-core';
import { EntityStore, undoHistory } from 'ngx-signal-store';
import { storeInfiniteQuery, storeQuery } from 'ngx-signal-store/query';
import { map, Subject } from 'rxjs';
import {
  collect,
  inApp,
  inScope,
  startApp,
  tick,
  watchAll,
  withCode,
} from '../../spec-support/app';
import { Hero, HEROES, names, settled, useHeroQueries } from '../../spec-support/hero-queries';
import { serve } from '../../spec-support/rest';

describe('storeQuery, against json-server', () => {
  let requests: string[];
  let store: EntityStore<Hero>;
  let client: QueryClient;
  const { get, list, detail, start } = useHeroQueries((app) => ({ requests, store, client } = app));

  it('shares rows between a list and a detail, and one request between two readers', async () => {
    const changes = collect(store.changes$);
    const history = inApp(() => undoHistory(store));
    const [all, twin, one] = [list(), list(), detail(2)];
    expect([all.status(), all.value(), all.hasValue(), all.rows()]).toEqual([
      'loading',
      undefined,
      false,
      [],
    ]);
    await settled(all, twin, one);
    expect([all.snapshot(), requests.length, history.canUndo()]).toEqual([
      { status: 'resolved', value: HEROES },
      2,
      false,
    ]);
    expect(new Set(changes.map(({ origin }) => origin))).toEqual(new Set(['server']));
    store.update(2, { name: 'Bea' });
    store.remove(3);
    expect([names(all), names(twin), names(one)]).toEqual([
      'Ada,Bea,Di,Ed',
      'Ada,Bea,Di,Ed',
      'Bea',
    ]);
    history.undo();
    expect(names(all)).toBe('Ada,Bea,Cy,Di,Ed');
  });

  it("shows a change of key at once, never the old key's value, and goes back from the cache", async () => {
    start({ staleTime: Infinity });
    const path = signal('?id=1');
    const [plain, keeping] = [list(path), list(path, { placeholderData: keepPreviousData })];
    await settled(plain);
    path.set('?id=2');
    expect([plain.status(), plain.isLoading(), plain.value(), names(plain)]).toEqual([
      'loading',
      true,
      undefined,
      '',
    ]);
    expect([keeping.status(), names(keeping)]).toEqual(['loading', 'Ada']);
    await settled(plain);
    store.update(1, { name: 'Al' });
    path.set('?id=1');
    expect([plain.status(), names(plain)]).toEqual(['resolved', 'Al']);
    tick();
    expect([names(plain), store.count(), requests.length]).toEqual(['Al', 2, 2]);
  });

  it('is idle without options, and unsubscribes from a request that nobody waits for', async () => {
    const [wanted, reply] = [signal(false), new Subject<number>()];
    const [query, destroy] = inScope(() =>
      storeQuery(() => (wanted() ? { queryKey: ['n'], queryFn: () => reply } : undefined)),
    );
    tick();
    expect([query.status(), query.reload(), reply.observed]).toEqual(['idle', false, false]);
    for (const stop of [() => wanted.set(false), destroy]) {
      wanted.set(true);
      tick();
      expect(reply.observed).toBeTrue();
      stop();
      tick();
      expect(reply.observed).toBeFalse();
    }
    await TestBed.inject(ApplicationRef).whenStable();
  });

  it('wakes the readers of the one row that a refetch changes', async () => {
    const [all, one] = [list(), detail(1)];
    await settled(all, one);
    const woken = watchAll(HEROES.map(({ id }) => store.item(id)));
    await serve({
      heroes: HEROES.map((hero) => (hero.id === 3 ? { ...hero, name: 'Sid' } : hero)),
    });
    await client.invalidateQueries();
    expect(woken()).toEqual([2]);
  });

  it('waits while offline, and fetches when the network is back', async () => {
    onlineManager.setOnline(false);
    const all = list();
    await TestBed.inject(ApplicationRef).whenStable();
    expect([all.status(), requests]).toEqual(['loading', []]);
    onlineManager.setOnline(true);
    await settled(all);
    expect(store.count()).toBe(5);
  });

  it('holds the app unstable while it fetches, but not with its timers', async () => {
    start({ staleTime: 60_000, refetchInterval: 60_000 });
    const all = TestBed.inject(NgZone).run(() => {
      client.setQueryData(['unused'], 1);
      return list();
    });
    await TestBed.inject(ApplicationRef).whenStable();
    expect([all.status(), TestBed.inject(NgZone).hasPendingMacrotasks]).toEqual([
      'resolved',
      false,
    ]);
  });

  it('loads page after page, writes only the new one, and lists a row once', async () => {
    const feed = inApp(() =>
      storeInfiniteQuery(
        () => ({
          queryKey: ['feed'],
          queryFn: ({ pageParam }) =>
            get<Hero[]>(`?_start=${pageParam}&_limit=3`).pipe(
              map((items) => ({ items, start: pageParam })),
            ),
          initialPageParam: 0,
          getNextPageParam: ({ start }) => (start < 2 ? start + 2 : undefined),
        }),
        { into: store, rows: (page) => page.items },
      ),
    );
    expect(feed.loadMore()).toBeFalse();
    await settled(feed);
    store.update(1, { name: 'Al' });
    store.remove(2);
    expect([feed.hasMore(), feed.loadMore(), feed.loadMore()]).toEqual([true, true, false]);
    await settled(feed);
    expect([names(feed), feed.hasMore(), feed.value()?.pages[1].start, requests.length]).toEqual([
      'Al,Cy,Di,Ed',
      false,
      2,
      2,
    ]);
    feed.reload();
    await settled(feed);
    expect(names(feed)).toBe('Ada,Bo,Cy,Di,Ed');
  });

  it('infers its types from queryFn', async () => {
    const query = inApp(() =>
      storeQuery(
        () => ({
          queryKey: ['typed', 1] as const,
          queryFn: async ({ queryKey }) => ({ items: HEROES, total: queryKey[1] }),
          select: (reply) => reply.total,
        }),
        { into: store, rows: (reply) => reply.items },
      ),
    );
    await settled(query);
    const [total, rows]: [1 | undefined, Hero[]] = [query.value(), query.rows()];
    // @ts-expect-error -- the value is a number
    const text: string | undefined = query.value();
    expect<unknown>([total, text, rows]).toEqual([1, 1, HEROES]);
  });

  it('says what is missing', () => {
    expect(() => list(undefined, {}, {} as never)).toThrowMatching(withCode('bad-argument'));
    startApp();
    expect(() => inApp(() => storeQuery(() => undefined))).toThrowError(/provideStoreQuery/);
  });
});
