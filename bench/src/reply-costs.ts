import {
  ApplicationRef,
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  runInInjectionContext,
} from '@angular/core';
import { QueryClient } from '@tanstack/query-core';
import { EntityStore, RecordStore } from 'ngx-signal-store';
import { storeQuery } from 'ngx-signal-store/query';
import { Row } from './contender';
import { heap, sleep } from './heap';

/** The best times of a first and of a second query on a cached reply of 1,000 rows with 100 fields. */
export function secondQuery(): { first: number; second: number } {
  const [app, client] = [inject(ApplicationRef), inject(QueryClient)];
  const best = { first: Infinity, second: Infinity };
  for (let round = 0; round < 15; round++) {
    const fields = Array.from({ length: 99 }, (_, at) => [`field${at}`, at]);
    const reply = Array.from({ length: 1000 }, (_, id) => ({ ...Object.fromEntries(fields), id }));
    client.setQueryData([round], reply);
    const into = new EntityStore<{ id: number }>([]);
    for (const which of ['first', 'second'] as const) {
      const start = performance.now();
      const query = storeQuery(() => ({ queryKey: [round], staleTime: Infinity }), { into });
      app.tick();
      if (query.rows().length !== 1000) throw new Error('The reply was not written');
      best[which] = Math.min(best[which], performance.now() - start);
    }
  }
  return best;
}

/** How much the heap grows while 10,000 more stores, each on a key of its own and with a query, come and go. */
export async function storeChurn(): Promise<number> {
  const [app, parent] = [inject(ApplicationRef), inject(EnvironmentInjector)];
  const byProject = new RecordStore<Row[]>({});
  let id = 0;
  const pass = async (): Promise<number> => {
    for (const end = id + 10_000; id < end; id++) {
      const key = `project ${id}`;
      const injector = createEnvironmentInjector([], parent);
      const query = runInInjectionContext(injector, () =>
        storeQuery(() => ({ queryKey: [key], queryFn: () => [{ id, value: id }], gcTime: 0 }), {
          into: new EntityStore(byProject.slice(key)),
        }),
      );
      app.tick();
      while (query.isLoading()) await Promise.resolve();
      if (query.rows()[0]?.value !== id) throw new Error('The reply did not arrive');
      injector.destroy();
      byProject.removeItem(key);
      // The cache collects on timers.
      if (id % 20 === 0) await sleep();
    }
    await sleep(50);
    return heap();
  };
  const before = await pass();
  return (await pass()) - before;
}
