import { ApplicationRef, makeStateKey, TransferState } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { onlineManager, QueryClient, skipToken } from '@tanstack/query-core';
import { EntityStore } from 'ngx-signal-store';
import { provideStoreQuery, storeInfiniteQuery, storeQuery } from 'ngx-signal-store/query';
import { collect, inApp, inScope, sleep, startApp, tick } from '../../spec-support/app';

describe('the requests and the result of a query', () => {
  let client: QueryClient;
  let errors: ReturnType<typeof startApp>;
  let waiting: { page?: unknown; resolve(reply: unknown): void; reject(error: unknown): void }[];
  const queryFn = ({ pageParam: page }: { pageParam?: unknown }) =>
    new Promise<unknown>((resolve, reject) => waiting.push({ page, resolve, reject }));
  function read(options = {}, config = {}) {
    const [query, leave] = inScope(() =>
      storeQuery(() => ({ queryKey: ['key'], queryFn, ...options }), config),
    );
    tick();
    return { ...query, leave };
  }
  const answer = async (reply: unknown) => (waiting.shift()!.resolve(reply), await sleep(), tick());
  const fail = async (error: unknown) => (waiting.shift()!.reject(error), await sleep(), tick());

  beforeEach(() => {
    waiting = [];
    errors = startApp({}, [
      provideStoreQuery({ defaultOptions: { queries: { staleTime: Infinity, retry: false } } }),
    ]);
    client = TestBed.inject(QueryClient);
  });
  afterEach(() => {
    onlineManager.setOnline(true);
    expect(errors).toEqual([]);
  });

  for (const how of ['invalidateQueries', 'reload']) {
    for (const hasFailed of [false, true]) {
      it(`fetches once more after ${how} during the first request${hasFailed ? ' since a failure' : ''}`, async () => {
        const query = read();
        if (hasFailed) await fail('down').then(query.reload);
        for (let n = 0; n < 2; n++) {
          void (how === 'reload' ? query.reload() : client.invalidateQueries());
        }
        await answer('old');
        await answer('new');
        expect([query.value(), query.status(), waiting]).toEqual(['new', 'resolved', []]);
      });
    }
  }

  it('makes one request for a reload that comes before the first', async () => {
    inApp(() => storeQuery(() => ({ queryKey: ['key'], queryFn }))).reload();
    await answer('only');
    expect(waiting).toEqual([]);
  });

  it('stays invalidated without a reader, though an older request ends later', async () => {
    read().leave();
    await client.invalidateQueries();
    await answer('old');
    expect([waiting.length, read().status()]).toEqual([0, 'reloading']);
  });

  describe('that is infinite', () => {
    async function feed() {
      const query = inApp(() =>
        storeInfiniteQuery(() => ({
          queryKey: ['key'],
          queryFn,
          initialPageParam: 1,
          getNextPageParam: (_, pages) => pages.length + 1,
        })),
      );
      tick();
      await answer('old');
      return query;
    }

    it('loads more only after a refetch', async () => {
      const query = await feed();
      void client.invalidateQueries();
      expect([query.loadMore(), query.loadMore(), waiting.map(({ page }) => page)]).toEqual([
        true,
        false,
        [1],
      ]);
      await answer('new');
      await answer('more');
      expect([query.value()?.pages, waiting]).toEqual([['new', 'more'], []]);
    });

    it('asks for a page once while offline', async () => {
      const query = await feed();
      onlineManager.setOnline(false);
      expect([query.loadMore(), query.loadMore(), query.isPaused()]).toEqual([true, false, true]);
    });
  });

  it('writes the rows of a second reader that a listener of the first reads', async () => {
    const [one, two] = [0, 1].map(() => inApp(() => new EntityStore<{ id: number }>([])));
    const [, second] = [read({}, { into: one }), read({}, { into: two })];
    one.changes$.subscribe(() => second.rows());
    await answer([{ id: 1 }]);
    expect(two.ids()).toEqual([1]);
    await TestBed.inject(ApplicationRef).whenStable();
  });

  it('names the change after its key', async () => {
    const into = inApp(() => new EntityStore<{ id: number }>([]));
    const changes = collect(into.changes$);
    read({}, { into });
    await answer([{ id: 1 }]);
    expect(changes.map(({ action }) => action)).toEqual(['reply ["key"]']);
  });

  it('takes a transferred reply over initialData', () => {
    TestBed.inject(TransferState).set(makeStateKey<unknown>('signal-store-query:["key"]'), [
      'rendered',
    ]);
    expect([read({ initialData: [] }, { transfer: true }).value(), waiting]).toEqual([
      ['rendered'],
      [],
    ]);
  });

  for (const select of [undefined, (reply: object) => ({ ...reply })]) {
    it(`keeps the identity of what a refetch leaves equal, ${select ? 'with' : 'without'} select`, async () => {
      const query = read({ select });
      const seen: { same: object }[] = [];
      for (const n of [1, 1, 2]) {
        await answer({ n, same: { at: new Date(5) } });
        seen.push(query.value() as { same: object });
        query.reload();
      }
      expect(seen[1]).toBe(seen[0]);
      expect(seen[2]).not.toBe(seen[0]);
      expect(seen[2].same).toBe(seen[0].same);
    });
  }

  it('compares nothing with structuralSharing off', async () => {
    const query = read({ structuralSharing: false });
    for (let round = 0; round < 2; round++) {
      const parent = { children: [] as object[] };
      parent.children.push({ parent }, { parent });
      await answer(parent);
      expect(query.value() === parent).toBeTrue();
      query.reload();
    }
  });

  it('tells when its value arrived', async () => {
    const [query, before] = [read({ placeholderData: 'soon' }), Date.now()];
    expect(query.updatedAt()).toBeUndefined();
    await answer('now');
    expect(query.updatedAt()).toBeGreaterThanOrEqual(before);
  });

  it('stays idle through a reload with skipToken', async () => {
    const query = read({ queryFn: skipToken });
    expect(query.reload()).toBeFalse();
    await sleep();
    expect(query.status()).toBe('idle');
  });

  it('is idle if it is destroyed while loading, and keeps a value that it has', async () => {
    const first = read();
    expect(first.status()).toBe('loading');
    first.leave();
    await answer('reply');
    const second = read();
    second.reload();
    second.leave();
    expect([first.status(), second.status(), second.value()]).toEqual([
      'idle',
      'resolved',
      'reply',
    ]);
  });

  it('shows the second of two errors with one cause', async () => {
    const [query, cause] = [read(), {}];
    await answer('reply');
    for (const message of ['first', 'second']) {
      const seen = query.error();
      query.reload();
      await fail(new Error(message, { cause }));
      expect([query.error()?.message, seen === query.error()]).toEqual([message, false]);
    }
  });
});
