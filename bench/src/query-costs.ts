import { ApplicationRef, inject, signal } from '@angular/core';
import { QueryClient } from '@tanstack/query-core';
import { EntityStore, task } from 'ngx-signal-store';
import { StoreInfiniteQuery, storeInfiniteQuery, storeQuery } from 'ngx-signal-store/query';
import { Row } from './contender';
import { heap, sleep } from './heap';
import { Readers } from './readers';
import { makeRows, pick, Trial } from './workloads';

/** The best time to take in a refetch of 1,000 watched rows of which one changed, and the most rows woken. */
export async function refetch(): Promise<{ time: number; woken: number }> {
  const [app, client] = [inject(ApplicationRef), inject(QueryClient)];
  const server = makeRows(1000).map((row) => ({ ...row, tags: ['a', 'b'] }));
  const store = new EntityStore<Row>([]);
  let reply = structuredClone(server);
  const query = storeQuery(() => ({ queryKey: ['rows'], queryFn: () => reply }), { into: store });
  await app.whenStable();
  const readers = new Readers();
  let runs = 0;
  for (const { id } of server) {
    const row = store.item(id);
    readers.add(() => (runs++, row()));
  }
  readers.add(query.rows);
  const result = { time: Infinity, woken: 0 };
  for (let n = 1; n <= 50; n++) {
    server[n].value = n;
    reply = structuredClone(server);
    runs = 0;
    const start = performance.now();
    await client.invalidateQueries();
    readers.run();
    result.time = Math.min(result.time, performance.now() - start);
    result.woken = Math.max(result.woken, runs);
    if (query.rows()[n].value !== n) throw new Error('The reply did not arrive');
  }
  return result;
}

/** How much the heap grows while 10,000 more query keys and task keys are used and collected. */
export async function keyChurn(): Promise<number> {
  const [app, client] = [inject(ApplicationRef), inject(QueryClient)];
  const store = new EntityStore<Row>([]);
  const key = signal(0);
  const query = storeQuery(
    () => {
      const id = key();
      return { queryKey: [id], queryFn: () => ({ id, value: id }), gcTime: 0 };
    },
    { into: store },
  );
  const remove = task(async (id: number) => id, {
    key: (id) => id,
    optimistic: (id) => store.remove(id),
  });
  const pass = async (): Promise<number> => {
    for (let step = 0; step < 10_000; step++) {
      key.update((id) => id + 1);
      app.tick();
      while (query.isLoading()) await Promise.resolve();
      // The cache collects on timers.
      if (step % 20 === 0) await sleep();
      if (query.rows()[0]?.value !== key()) throw new Error('The reply did not arrive');
      await remove(key());
    }
    await sleep(50);
    if (client.getQueryCache().getAll().length > 1) throw new Error('The cache kept a query');
    return heap();
  };
  const before = await pass();
  return (await pass()) - before;
}

/** An infinite query whose first page has 100,000 rows, and each further one 50. */
function longFeed(): { store: EntityStore<Row>; feed: StoreInfiniteQuery<unknown, Row> } {
  const store = new EntityStore<Row>([]);
  const feed = storeInfiniteQuery(
    () => ({
      queryKey: ['feed'],
      queryFn: ({ pageParam }) => makeRows(50).map((_, at) => ({ id: pageParam + at, value: 0 })),
      initialData: { pages: [makeRows(100_000)], pageParams: [0] },
      initialPageParam: 0,
      getNextPageParam: (page) => (page[page.length - 1].id as number) + 1,
      staleTime: Infinity,
    }),
    { into: store },
  );
  inject(ApplicationRef).tick();
  return { store, feed };
}

/** One step on the 100,000 rows of a query, by title. */
export const QUERY_TRIALS: Record<string, () => Trial> = {
  "Update a row and read a query's `rows`"() {
    const { store, feed } = longFeed();
    return {
      step: (n) => void (store.update(pick(n, 100_000), { value: -n }), feed.rows()),
      did: (n) => feed.rows()[pick(n, 100_000)].value === -n,
    };
  },
  "Load 50 more rows and read a query's `rows`"() {
    const { feed } = longFeed();
    return {
      async step() {
        feed.loadMore();
        while (feed.isLoading()) await Promise.resolve();
        feed.rows();
      },
      did: (n) => feed.rows().length === 100_000 + 50 * n,
    };
  },
};
