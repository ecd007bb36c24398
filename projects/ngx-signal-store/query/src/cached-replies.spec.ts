import { ApplicationRef, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { QueryClient } from '@tanstack/query-core';
import { EntityStore, memoryStorage, SignalStore, StoreRegistry } from 'ngx-signal-store';
import { provideStoreQuery, storeInfiniteQuery, storeQuery } from 'ngx-signal-store/query';
import { inApp, inScope, sleep, startApp, tick } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';

interface Row {
  id: number;
  name: string;
  x?: number;
}

const row = (id: number, name = 'old'): Row => ({ id, name });

describe('cached replies', () => {
  let client: QueryClient;
  let waiting: ((rows: Row[]) => void)[];
  const queryFn = () => new Promise<Row[]>((resolve) => waiting.push(resolve));
  const read = (into: EntityStore<Row>, queryKey = ['rows'], more = {}) => {
    const [query, leave] = inScope(() =>
      storeQuery(() => ({ queryKey, queryFn, ...more }), { into }),
    );
    tick();
    return { ...query, leave };
  };
  const answer = async (...rows: Row[]) => (waiting.shift()!(rows), await sleep(), tick());
  const change = (fn: (rows: Row[]) => Row[]) => client.setQueryData(['rows'], fn);
  const create = (rows: Row[] = []) => inApp(() => new EntityStore<Row>(rows));

  beforeEach(() => {
    waiting = [];
    startApp({}, [provideStoreQuery({ defaultOptions: { queries: { staleTime: Infinity } } })]);
    client = TestBed.inject(QueryClient);
  });

  it('are not written again for a new store on the same list, even an atomic one', async () => {
    const root = inApp(() => new SignalStore({ rows: [] as Row[] }, { atomic: ['rows'] }));
    const [first, leave] = inScope(() => new EntityStore(root.slice('rows')));
    const query = read(first);
    await answer(row(1), row(2));
    first.update(1, { name: 'edited' });
    first.remove(2);
    query.leave();
    leave();
    expect(read(new EntityStore(root.slice('rows'))).rows()).toEqual([row(1, 'edited')]);
  });

  it('keep the time of each setQueryData while nobody reads them', async () => {
    const store = create();
    const query = read(store);
    await answer(row(1));
    query.leave();
    change((rows) => [...rows, row(8), row(9)]);
    store.add([row(8), row(9, 'edited')]);
    store.remove(8);
    for (let x = 1; x <= 70; x++) {
      change((rows) => rows.map((each) => (each.id === 1 ? { ...each, x } : each)));
    }
    expect(read(store).rows()).toEqual([{ ...row(1), x: 70 }, row(9, 'edited')]);
  });

  it('do not undo an optimistic write that changed nothing when it was made', async () => {
    const store = create([row(1)]);
    read(store, ['first']);
    read(store, ['second']);
    const [failed, repeated, early] = [1, 1, 2].map((id) =>
      attempt(() => store.update(id, { name: 'new' })),
    );
    failed.fail();
    await answer(row(2));
    repeated.succeed();
    early.succeed();
    await answer(row(1), row(2));
    expect(store.snapshot()).toEqual([row(1, 'new'), row(2, 'new')]);
  });

  it('never leave a partial row, and keep newer fields under an optimistic removal', async () => {
    let refuse = true;
    const store = inApp(
      () => new EntityStore<Row>([], { plugins: [{ beforeChange: () => !refuse }] }),
    );
    read(store);
    await answer(row(1));
    refuse = false;
    const query = read(store);
    expect(store.snapshot()).toEqual([row(1)]);
    query.reload();
    store.update(1, { name: 'edited' });
    const removal = attempt(() => store.remove(1));
    await answer({ ...row(1), x: 1 });
    removal.fail();
    expect(store.snapshot()).toEqual([{ ...row(1, 'edited'), x: 1 }]);
  });

  it("reach no other user's saved data", async () => {
    const [user, storage] = [signal('ann'), memoryStorage()];
    const root = inApp(
      () => new SignalStore({ rows: [] as Row[] }, { persist: { key: user, storage } }),
    );
    const store = new EntityStore(root.slice('rows'));
    const query = read(store);
    await answer(row(1, 'of ann'));
    user.set('bob');
    change(() => [row(2, 'of bob')]);
    tick();
    expect([query.value(), store.snapshot()]).toEqual([undefined, []]);
    await answer(row(2, 'of bob'));
    query.leave();
    user.set('cy');
    change((rows) => [...rows, row(3, 'of bob')]);
    expect(read(new EntityStore(root.slice('rows'))).value()).toBeUndefined();
    await answer();
    expect([storage.getItem('ann'), storage.getItem('cy')]).not.toContain(
      jasmine.stringContaining('bob'),
    );
    expect([storage.getItem('bob'), store.snapshot()]).toEqual([
      jasmine.stringContaining('of bob'),
      [],
    ]);
  });

  it('are asked for again when the cache is cleared, and come from initialData after a logout', async () => {
    const store = create();
    const query = read(store);
    client.clear();
    tick();
    waiting.shift();
    await answer(row(1));
    await TestBed.inject(ApplicationRef).whenStable();
    expect(query.rows()).toEqual([row(1)]);
    query.leave();
    await TestBed.inject(StoreRegistry).restartAll();
    expect(read(store, ['seeded'], { initialData: [row(5)] }).rows()).toEqual([row(5)]);
  });

  it('give each reader of one infinite query its own rows', async () => {
    const into = create();
    const [first, second] = [0, 100].map((shift) =>
      inApp(() =>
        storeInfiniteQuery(
          () => ({
            queryKey: ['pages'],
            queryFn: ({ pageParam }) => pageParam,
            initialPageParam: 1,
            getNextPageParam: (page) => page + 1,
          }),
          { into, rows: (page) => [row(page + shift)] },
        ),
      ),
    );
    await TestBed.inject(ApplicationRef).whenStable();
    first.loadMore();
    await sleep();
    expect(second.rows().map(({ id }) => id)).toEqual([101, 102]);
  });
});
