import {
  HttpClient,
  HttpErrorResponse,
  provideHttpClient,
  withInterceptors,
} from '@angular/common/http';
import { ApplicationRef, NgZone, Signal, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  keepPreviousData,
  onlineManager,
  QueryClient,
  QueryClientConfig,
} from '@tanstack/query-core';
import {
  EntityStore,
  memoryStorage,
  SignalStore,
  StoreRegistry,
  undoHistory,
} from 'ngx-signal-store';
import { provideStoreQuery, storeInfiniteQuery, storeQuery } from 'ngx-signal-store/query';
import { EMPTY, map, Subject } from 'rxjs';
import {
  codes,
  collect,
  inApp,
  inScope,
  sleep,
  startApp,
  tick,
  until,
  watchAll,
  withCode,
} from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import { serve } from '../../spec-support/rest';

interface Hero {
  id: number;
  name: string;
  tags?: string[];
}

const HEROES: Hero[] = ['Ada', 'Bo', 'Cy', 'Di', 'Ed'].map((name, at) => ({
  id: at + 1,
  name,
  tags: [],
}));

describe('storeQuery, against json-server', () => {
  let errors: ReturnType<typeof startApp>;
  let requests: string[];
  let headers: Record<string, string>;
  let store: EntityStore<Hero>;
  let client: QueryClient;

  const get = <T>(path: string) =>
    TestBed.inject(HttpClient).get<T>(`/rest/heroes${path}`, { headers });
  const list = (path = () => '', more = {}, into = store) =>
    inApp(() =>
      storeQuery(
        () => ({ queryKey: ['list', path()], queryFn: () => get<Hero[]>(path()), ...more }),
        { into },
      ),
    );
  const detail = (id: number) =>
    inApp(() =>
      storeQuery(() => ({ queryKey: ['hero', id], queryFn: () => get<Hero>(`/${id}`) }), {
        into: store,
      }),
    );
  const names = ({ rows }: { rows: Signal<Hero[]> }) =>
    rows()
      .map(({ name }) => name)
      .join();
  const settled = (...queries: { isLoading: Signal<boolean> }[]) =>
    until(() => (tick(), queries.every((query) => !query.isLoading())));

  function start(queries: NonNullable<QueryClientConfig['defaultOptions']>['queries'] = {}) {
    errors = startApp({}, [
      provideHttpClient(
        withInterceptors([(request, next) => (requests.push(request.url), next(request))]),
      ),
      provideStoreQuery({ defaultOptions: { queries: { retry: false, ...queries } } }),
    ]);
    client = TestBed.inject(QueryClient);
    store = inApp(() => new EntityStore<Hero>([]));
  }

  beforeEach(async () => {
    [requests, headers] = [[], {}];
    start();
    await serve({ heroes: HEROES });
  });
  afterEach(() => onlineManager.setOnline(true));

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

  it('fails as a resource does, and keeps its value after a failed refetch', async () => {
    headers = { 'x-status': '500' };
    const all = list();
    await settled(all);
    expect([all.status(), all.hasValue(), all.snapshot().status]).toEqual([
      'error',
      false,
      'error',
    ]);
    expect(all.error()).toBeInstanceOf(HttpErrorResponse);
    expect(() => all.value()).toThrowError(/failed/);
    headers = {};
    all.reload();
    await settled(all);
    expect([all.status(), all.error()]).toEqual(['resolved', undefined]);
    headers = { 'x-status': '500' };
    all.reload();
    expect(all.status()).toBe('reloading');
    await settled(all);
    expect([all.status(), all.value(), !!all.error(), store.count(), errors]).toEqual([
      'resolved',
      HEROES,
      true,
      5,
      [],
    ]);
  });

  it('keeps its rows after a malformed reply, and removes none from the store after an empty one', async () => {
    const all = list();
    await settled(all);
    for (const body of [
      '[{"id":1,"name":"X"},{"name":"No id"}]',
      '{"items":[]}',
      '[null,1]',
      '"text"',
      '[{"id":1',
    ]) {
      headers = { 'x-body': body };
      all.reload();
      await settled(all);
      expect([!!all.error(), names(all)])
        .withContext(body)
        .toEqual([true, 'Ada,Bo,Cy,Di,Ed']);
    }
    for (headers of [{ 'x-body': '[]' }, { 'x-status': '204' }] as (typeof headers)[]) {
      all.reload();
      await settled(all);
      expect([all.error(), names(all), store.count()]).toEqual([undefined, '', 5]);
    }
    client.setQueryData(['list', ''], [{ name: 'No id' }]);
    tick();
    expect(codes(errors)).toEqual(['bad-reply']);
  });

  it('shows an error in its options, in select and of an empty observable', async () => {
    const fail = (): never => {
      throw new Error('Broken');
    };
    const queries = inApp(() => [
      storeQuery(fail),
      storeQuery(() => ({ queryKey: ['a'], queryFn: () => 1, select: fail })),
      storeQuery(() => ({ queryKey: ['b'], queryFn: () => EMPTY })),
    ]);
    await settled(...queries);
    expect(queries.map((query) => query.error()?.message)).toEqual([
      'Broken',
      'Broken',
      jasmine.stringContaining('without a value'),
    ]);
  });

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
