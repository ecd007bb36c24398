import {
  cookieStorage,
  EntityStore,
  memoryStorage,
  persistenceOf,
  PersistOptions,
  SignalStore,
  StoreOptions,
  withTabSync,
} from 'ngx-signal-store';
import { z } from 'zod';
import {
  describeUnderBothProviders,
  inApp,
  inScope,
  sleep,
  startApp,
  watchAll,
} from '../../spec-support/app';
import { ids, openList, Row, row, ROWS } from '../../spec-support/merged-rows';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('merging between tabs', [withTabSync()], () => {
  let errors: ReturnType<typeof startApp>;
  useEmptyStorage();
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

  /** The ways in which two tabs can change the same state without knowing of each other. */
  const WAYS = [
    'one is unsaved',
    'the earlier save is overwritten',
    'the later save is overwritten',
  ];

  /** Runs an earlier and a later change in two tabs, and gives the state that both end on. */
  async function concurrently<S extends object>(
    way: string,
    initial: S,
    changes: ((store: SignalStore<S>) => unknown)[],
    options: Pick<StoreOptions<S>, 'atomic'> & { persist?: PersistOptions<S> } = {},
  ) {
    const storage = memoryStorage();
    const stores = ['one', 'two'].map((key) =>
      inApp(
        () =>
          new SignalStore(initial, {
            ...options,
            persist: { ...options.persist, storage, key, debounce: 60_000 },
          }),
      ),
    );
    // The keys differ, so that each store hears only of what is delivered to it.
    const deliver = async (from: number) => {
      storage.setItem(['two', 'one'][from], storage.getItem(['one', 'two'][from]) as string);
      await persistenceOf(stores[1 - from]).flush();
    };
    for (const [at, store] of stores.entries()) {
      Object.assign(storage, { shared: true });
      changes[at](store);
      if (!at || way !== WAYS[0]) await persistenceOf(store).flush();
      await sleep(2);
    }
    const first = way === WAYS[1] ? 1 : 0;
    await deliver(first);
    await deliver(1 - first);
    expect(stores[1].snapshot()).toEqual(stores[0].snapshot());
    return stores[0].snapshot();
  }

  type ListChange = (list: EntityStore<Row>) => unknown;
  const TABLE: Record<string, [ListChange, ListChange, Row[]]> = {
    'different rows': [
      (l) => l.update(1, { a: 1 }),
      (l) => l.update(2, { a: 2 }),
      [row(1, 1), row(2, 2), row(3)],
    ],
    'different fields': [
      (l) => l.update(1, { a: 1 }),
      (l) => l.update(1, { b: 2 }),
      [row(1, 1, 2), row(2), row(3)],
    ],
    'the same field': [
      (l) => l.update(1, { a: 1 }),
      (l) => l.update(1, { a: 2 }),
      [row(1, 2), row(2), row(3)],
    ],
    'two new rows': [
      (l) => l.add(row(4), { at: 0 }),
      (l) => l.add(row(5), { at: 2 }),
      [4, 1, 2, 5, 3].map((id) => row(id)),
    ],
    'the same new id': [(l) => l.add(row(4, 1)), (l) => l.add(row(4, 2)), [...ROWS, row(4, 2)]],
    'a move and an edit': [
      (l) => l.move(1, 2),
      (l) => l.update(1, { a: 1 }),
      [row(2), row(3), row(1, 1)],
    ],
    'two moves of one row': [(l) => l.move(1, 2), (l) => l.move(1, 2), [row(2), row(3), row(1)]],
    'a removal and an edit': [(l) => l.remove(1), (l) => l.update(1, { a: 1 }), ROWS.slice(1)],
    'an edit and a removal': [(l) => l.update(1, { a: 1 }), (l) => l.remove(1), ROWS.slice(1)],
    'a new row behind a removed one': [
      (l) => l.remove(2),
      (l) => l.add(row(4), { at: 2 }),
      [row(1), row(4), row(3)],
    ],
  };

  for (const way of WAYS) {
    describe(`when ${way}`, () => {
      for (const [name, [first, second, rows]] of Object.entries(TABLE)) {
        it(`handles ${name}`, async () => {
          const changes = [first, second].map(
            (change) => (store: SignalStore<{ rows: Row[] }>) =>
              change(new EntityStore(store.slice('rows'))),
          );
          expect(await concurrently(way, { rows: ROWS }, changes)).toEqual({ rows });
        });
      }

      it('keeps different keys of objects, Maps and Sets', async () => {
        const initial = { deep: { in: { a: 0, b: 0 } }, map: new Map([[0, 0]]), set: new Set([0]) };
        const change = (key: string, n: number) => (store: SignalStore<typeof initial>) =>
          store.setState(({ deep, map, set }) => ({
            deep: { in: { ...deep.in, [key]: n } },
            map: new Map([...map, [n, n]]),
            set: new Set([...set, n].filter((member) => member || n === 1)),
          }));
        const { deep, map, set } = await concurrently(way, initial, [
          change('a', 1),
          change('b', 2),
        ]);
        expect([deep, [...map.keys()].sort(), [...set].sort()]).toEqual([
          { in: { a: 1, b: 2 } },
          [0, 1, 2],
          [1, 2],
        ]);
      });

      it('merges inside an object that two keys share', async () => {
        const [address, moved] = [
          { city: 'a', zip: 0 },
          { city: 'b', zip: 0 },
        ];
        const both = (value: typeof address) => ({ home: value, work: value });
        const merged = await concurrently(way, both(address), [
          (store) => store.setState(both(moved)),
          (store) => store.setState(both({ ...address, zip: 1 })),
        ]);
        expect(merged).toEqual(both({ city: 'b', zip: 1 }));
      });

      it('lets a replaced branch win over an edit inside it', async () => {
        const initial = { user: { id: 1, name: 'Ada', age: 1 } };
        const merged = await concurrently(way, initial, [
          (store) => store.set('user', { id: 2, name: 'Bo', age: 1 }),
          (store) => store.slice('user', 'age').set(9),
        ]);
        expect(merged.user).toEqual({ id: 2, name: 'Bo', age: 1 });
      });

      it('takes an atomic key, a plain array and a list with a repeated id whole', async () => {
        const initial = { range: { from: 0, to: 9 }, tags: ['a'], rows: ROWS };
        const later = { range: { from: 0, to: 3 }, tags: ['a', 'c'], rows: [row(1), row(1, 1)] };
        const merged = await concurrently(
          way,
          initial,
          [
            (store) =>
              store.setState({ range: { from: 5, to: 9 }, tags: ['a', 'b'], rows: [row(1, 5)] }),
            (store) => store.setState(later),
          ],
          { atomic: ['range'] },
        );
        expect(merged).toEqual(later);
      });

      it("takes the later save's keys whole if the merge fails the schema", async () => {
        const schema = z.object({
          range: z
            .object({ from: z.number(), to: z.number() })
            .refine(({ from, to }) => from <= to),
          n: z.number(),
        });
        const merged = await concurrently(
          way,
          { range: { from: 0, to: 9 }, n: 0 },
          [
            (store) => store.setState({ range: { from: 5, to: 9 }, n: 1 }),
            (store) => store.slice('range', 'to').set(3),
          ],
          { persist: { schema } },
        );
        expect(merged).toEqual({ range: { from: 0, to: 3 }, n: 1 });
      });

      it('uses the id option of a mounted store', async () => {
        const items = [
          { sku: 'a', n: 0 },
          { sku: 'b', n: 0 },
        ];
        const change = (sku: string) => (store: SignalStore<{ items: typeof items }>) =>
          new EntityStore<(typeof items)[0], string>(store.slice('items'), {
            id: (item) => item.sku,
          }).update(sku, { n: 1 });
        const merged = await concurrently(way, { items }, [change('a'), change('b')]);
        expect(merged.items.map(({ n }) => n)).toEqual([1, 1]);
      });

      it('keeps the edit of a store with custom ids in a tab that has not mounted it', async () => {
        const initial = { items: [{ sku: 'a', n: 0 }], n: 0 };
        const merged = await concurrently(way, initial, [
          (store) =>
            new EntityStore<{ sku: string; n: number }, string>(store.slice('items'), {
              id: (item) => item.sku,
            }).update('a', { n: 1 }),
          (store) => store.set('n', 2),
        ]);
        expect(merged).toEqual({ items: [{ sku: 'a', n: 1 }], n: 2 });
      });
    });
  }

  it('keeps the other rows when one is inserted at the top, and wakes one row for one edit', async () => {
    const [here, there] = [openList(), openList()];
    const woken = watchAll([1, 2, 3].map((id) => here.item(id)));
    there.add(row(0), { at: 0 });
    await sleep();
    expect([ids(here), woken()]).toEqual([[0, 1, 2, 3], []]);
    there.update(2, { a: 1 });
    await sleep();
    expect(woken()).toEqual([1]);
  });

  it('sorts after a merge and a load, and does not save the sort', async () => {
    const sort = (x: Row, y: Row) => x.a - y.a;
    const [sorted, unsorted] = [openList({ sort }), openList()];
    const setItem = spyOn(Storage.prototype, 'setItem').and.callThrough();
    unsorted.update(1, { a: 9 });
    await sleep(10);
    const late = openList({ sort });
    await sleep(10);
    expect([
      ids(sorted),
      ids(late),
      late.firstState[2].id,
      ids(unsorted),
      setItem.calls.count(),
    ]).toEqual([[2, 3, 1], [2, 3, 1], 1, [1, 2, 3], 1]);
  });

  it('keeps two sorted stores sorted when both move rows', async () => {
    const lists = [0, 1].map(() => openList({ sort: (x, y) => x.a - y.a }));
    lists[0].update(1, { a: 9 });
    lists[1].update(2, { a: 5 });
    await sleep(10);
    expect([...lists.map((list) => list.snapshot()), savedState('demo')]).toEqual(
      Array(3).fill([row(3), row(2, 5), row(1, 9)]),
    );
  });

  it('keeps its bookkeeping small, however much is saved and by however many stores', async () => {
    for (let n = 0; n < 300; n++) {
      const [list, destroy] = inScope(
        () => new EntityStore<Row>([], { name: 'demo', persist: true }),
      );
      list.setAll(Array.from({ length: n % 50 }, (_, at) => row(n * 100 + at)));
      destroy();
    }
    const text = localStorage.getItem(KEY)!;
    expect(text.length - JSON.stringify(savedState('demo')).length).toBeLessThan(2500);
  });

  it('saves a state that only just fits a cookie', async () => {
    const storage = cookieStorage();
    const text = 'x'.repeat(3780);
    open({ text: '' }, { storage }).set('text', text);
    await sleep();
    expect(savedState('demo', storage)).toEqual({ text });
    storage.removeItem(KEY);
  });
});
