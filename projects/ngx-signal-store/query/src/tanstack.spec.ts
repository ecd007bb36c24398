import { makeStateKey, PLATFORM_ID, TransferState } from '@angular/core';
import { dehydrate, hydrate, onlineManager, QueryClient } from '@tanstack/query-core';
import { EntityStore, memoryStorage } from 'ngx-signal-store';
import { storeInfiniteQuery } from 'ngx-signal-store/query';
import { from } from 'rxjs';
import { sleep, until } from '../../spec-support/app';
import { CONFIG, Row, row, useQueryTabs } from '../../spec-support/query-tabs';

describe("a query, with TanStack's other options and methods,", () => {
  const { openApp } = useQueryTabs();

  type App = Awaited<ReturnType<typeof openApp>>;
  const feedOf = (app: App, options = {}, config = {}) =>
    app.scope(() => {
      const into = new EntityStore<Row>([]);
      const feed = storeInfiniteQuery(
        () => ({
          queryKey: ['feed'],
          queryFn: app.queryFn,
          initialPageParam: 1,
          getNextPageParam: (page: Row[], _: unknown, at: number) =>
            page.at(-1)?.done ? null : at + 1,
          ...options,
        }),
        { into, ...config },
      );
      return { into, feed };
    });
  const lastRow = (id: number) => ({ ...row(id), done: true });

  it('does not prune the pages that maxPages dropped, when a refetch ends early', async () => {
    const app = await openApp();
    const { into, feed } = feedOf(app, { maxPages: 2 }, { prune: () => true });
    await app.answer(row(1));
    feed.loadMore();
    await app.answer(row(2));
    feed.loadMore();
    await app.answer(lastRow(3));
    feed.reload();
    await app.answer(lastRow(2));
    expect(into.ids()).toContain(1);
  });

  it('does not transfer initialData as if it were a reply', async () => {
    const options = { initialData: [], initialDataUpdatedAt: 0, staleTime: 60_000 };
    const config = { transfer: true, prune: () => true };
    const [sent, got] = [new TransferState(), new TransferState()];
    const ssr = await openApp(undefined, [
      { provide: PLATFORM_ID, useValue: 'server' },
      { provide: TransferState, useValue: sent },
    ]);
    ssr.page(undefined, config, options);
    ssr.waiting.shift()!.reject('401');
    await sleep(2);
    for (const [key, value] of Object.entries(JSON.parse(sent.toJson()))) {
      got.set(makeStateKey<unknown>(key), value);
    }
    const app = await openApp(undefined, [{ provide: TransferState, useValue: got }]);
    const into = app.scope(() => new EntityStore<Row>([row(1)]));
    app.scope(() => app.query({ into, ...config }, options));
    await sleep(10);
    app.tick();
    expect([into.ids(), app.waiting.length]).toEqual([[1], 1]);
  });

  it('does not take what a persister restores for a new reply', async () => {
    const app = await openApp();
    const into = app.scope(() => new EntityStore<Row>([row(1), row(2)]));
    into.update(1, { name: 'edited' });
    into.remove(2);
    into.add(row(3));
    const hourAgo = Date.now() - 3_600_000;
    // As experimental_createQueryPersister does: it answers without queryFn, and corrects the time afterwards.
    const persister = async (
      _fn: unknown,
      _context: unknown,
      query: { setState(state: object): void },
    ) => {
      setTimeout(() => query.setState({ dataUpdatedAt: hourAgo }));
      return [row(1), row(2)];
    };
    app.scope(() => app.query({ into, prune: () => true }, { persister }));
    await sleep(10);
    expect(into.snapshot()).toEqual([row(1, 'edited'), row(3)]);
  });

  it('dates a prefetch that began before the app from before its edits', async () => {
    const client = new QueryClient(CONFIG);
    let resolve!: (rows: Row[]) => void;
    void client.prefetchQuery({
      queryKey: ['rows'],
      queryFn: () => new Promise<Row[]>((r) => (resolve = r)),
    });
    const app = await openApp(() => client);
    const { into } = app.page();
    into.upsert(row(1, 'edited'));
    await sleep(3);
    resolve([row(1)]);
    await sleep(3);
    expect(into.snapshot()).toEqual([row(1, 'edited')]);
  });

  it(`saves the age of a reply for a listener that subscribed before the app`, async () => {
    const [client, storage] = [new QueryClient(CONFIG), memoryStorage()];
    let saved = '';
    // As persistQueryClientSubscribe does.
    const listen = () =>
      client.getQueryCache().subscribe(({ type }) => {
        if (['added', 'removed', 'updated'].includes(type)) {
          saved = JSON.stringify(dehydrate(client));
        }
      });
    listen();
    const old = await openApp(() => client);
    const first = old.page({ storage });
    await sleep(3);
    first.into.upsert(row(1, 'edited'));
    await sleep(3);
    await old.answer(row(1));
    await first.flush();
    expect(first.into.snapshot()).toEqual([row(1, 'edited')]);
    const cache = JSON.parse(saved);
    first.leave();
    const app = await openApp();
    hydrate(app.client, cache);
    expect(app.page({ storage }).into.snapshot()).toEqual([row(1, 'edited')]);
  });

  it('obeys the updatedAt of setQueryData', async () => {
    const app = await openApp();
    const { into } = app.page();
    await app.answer(row(1));
    const { data, dataUpdatedAt } = app.client.getQueryState<Row[]>(['rows'])!;
    await sleep(3);
    into.update(1, { name: 'edited' });
    app.client.setQueryData(['row', 1], data![0], { updatedAt: dataUpdatedAt });
    app.scope(() => app.query({ into }, { queryKey: ['row', 1] }));
    expect(into.snapshot()).toEqual([row(1, 'edited')]);
  });

  it('fetches again after reload() during the first request of a query that is not enabled', async () => {
    const app = await openApp();
    const { list } = app.page(undefined, {}, { enabled: false });
    expect([list.reload(), list.reload()]).toEqual([true, true]);
    await app.answer(row(1));
    expect(app.waiting.length).toBe(1);
  });

  it('dates a refetch of two pages from its retry, if the first page had failed', async () => {
    const app = await openApp();
    const { into, feed } = feedOf(app, { retry: 1, retryDelay: 5 });
    await app.answer(row(1));
    feed.loadMore();
    await app.answer(row(2));
    feed.reload();
    onlineManager.setOnline(false);
    app.waiting.shift()!.reject('down');
    await until(feed.isPaused);
    into.update(1, { name: 'meanwhile' });
    onlineManager.setOnline(true);
    await until(() => app.waiting.length);
    await app.answer(row(1, 'new'));
    await app.answer(row(2, 'new'));
    expect(feed.rows()).toEqual([row(1, 'new'), row(2, 'new')]);
  });

  for (const how of ['whose refetch has failed', 'that did not refetch']) {
    it(`keeps an invalidation ${how} through loadMore()`, async () => {
      const app = await openApp();
      const { feed } = feedOf(app);
      await app.answer(row(1));
      const fails = how === 'whose refetch has failed';
      void app.client.invalidateQueries({ refetchType: fails ? 'active' : 'none' });
      feed.loadMore();
      if (fails) app.waiting.shift()!.reject('down');
      await sleep(2);
      while (app.waiting.length) await app.answer(row(2));
      const isFresh = !feed.rows().some(({ id }) => id === 1);
      expect(isFresh || app.client.getQueryState(['feed'])!.isInvalidated).toBeTrue();
    });
  }

  it('keeps the invalidation by a destroyed store, though its refetch waited offline', async () => {
    const app = await openApp();
    const options = { queryFn: () => from(app.queryFn()) };
    const first = app.page(undefined, {}, options);
    await app.answer(row(1));
    onlineManager.setOnline(false);
    first.list.reload();
    first.into.update(1, { name: 'edited' });
    first.leave();
    onlineManager.setOnline(true);
    await sleep(3);
    app.page(undefined, {}, options);
    expect(app.waiting.length).toBe(1);
  });

  it('takes the first request for a whole one, though a restored cache had loaded more', async () => {
    const old = await openApp();
    const before = feedOf(old);
    await old.answer(row(1));
    before.feed.loadMore();
    await old.answer(lastRow(2));
    const cache = JSON.parse(JSON.stringify(dehydrate(old.client)));
    await sleep(3);
    const app = await openApp();
    const { into } = feedOf(app, {}, { prune: () => true });
    hydrate(app.client, cache);
    await app.answer(lastRow(1));
    expect(into.ids()).toEqual([1]);
  });

  it('dates a request that starts in the microtask in which the last one ends', async () => {
    const wrong: number[] = [];
    for (let depth = 0; depth < 8; depth++) {
      const app = await openApp();
      const { into, list } = app.page();
      await app.answer(row(1));
      list.reload();
      app.waiting.shift()!.resolve([row(1)]);
      for (let n = 0; n < depth; n++) await null;
      void app.client.invalidateQueries();
      await sleep(2);
      into.update(1, { name: 'edited' });
      await app.answer(row(1));
      if (into.snapshot()[0].name !== 'edited') wrong.push(depth);
    }
    expect(wrong).toEqual([]);
  });
});
