import {
  cookieStorage,
  EntityOptions,
  EntityStore,
  memoryStorage,
  persistenceOf,
  PersistOptions,
  SignalStore,
  StoreOptions,
  undoHistory,
  withTabSync,
} from 'ngx-signal-store';
import { idbStorage } from 'ngx-signal-store/idb';
import { z } from 'zod';
import {
  collect,
  describeUnderBothProviders,
  inApp,
  inScope,
  sleep,
  startApp,
  watchAll,
} from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, slowStorage, useEmptyStorage } from '../../spec-support/storage';

interface Row {
  id: number;
  a: number;
  b: number;
}
const row = (id: number, a = 0, b = 0): Row => ({ id, a, b });
const ROWS = [row(1), row(2), row(3)];
const ids = (list: EntityStore<Row>) => list.snapshot().map(({ id }) => id);
const openList = (options: EntityOptions<Row> = {}, rows = ROWS) =>
  inApp(() => new EntityStore(rows, { name: 'demo', persist: true, ...options }));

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

  describe('with undo', () => {
    it("brings back a removed row, and keeps the other tab's edit", async () => {
      const [here, there] = [openList(), openList()];
      const history = undoHistory(here);
      here.remove(2);
      await sleep();
      there.update(3, { a: 1 });
      there.add(row(0), { at: 0 });
      await sleep();
      expect(history.undo()).toBeTrue();
      await sleep();
      expect(there.snapshot()).toEqual([row(0), row(1), row(2), row(3, 1)]);
    });

    it('never applies a step twice, and leaves an overwritten field alone', async () => {
      const [here, there] = [openList(), openList()];
      const history = undoHistory(here);
      here.update(1, ({ a }) => ({ a: a + 1, b: 1 }));
      await sleep();
      there.update([1, 2], { b: 7 });
      await sleep();
      history.undo();
      expect(here.item(1)()).toEqual(row(1, 0, 7));
      there.update(2, { a: 2 });
      await sleep();
      history.redo();
      expect(here.snapshot()).toEqual([row(1, 1, 7), row(2, 2, 7), row(3)]);
    });
  });

  describe('with optimistic writes', () => {
    it("takes a failed removal back everywhere, and keeps the other tab's edit", async () => {
      const [here, there] = [openList(), openList()];
      const call = attempt(() => here.remove(1));
      await sleep();
      there.update(2, { a: 1 });
      await sleep();
      expect(ids(there)).toEqual([2, 3]);
      call.fail();
      await sleep();
      expect([here.snapshot(), there.snapshot(), savedState('demo')]).toEqual(
        Array(3).fill([row(1), row(2, 1), row(3)]),
      );
    });

    for (const saved of [true, false]) {
      for (const [outcome, a] of [
        ['succeed', 1],
        ['fail', 7],
      ] as const) {
        it(`keeps a ${saved ? 'saved' : 'fresh'} layer over the other tab's value until the call ${outcome}s`, async () => {
          const [here, there] = [openList({ persist: { debounce: saved ? 0 : 20 } }), openList()];
          const call = attempt(() => here.update(1, { a: 1 }));
          await sleep();
          there.update(1, { a: 7 });
          await sleep();
          expect(here.item(1)()!.a).toBe(1);
          call[outcome]();
          await sleep(50);
          expect([here, there].map((list) => list.item(1)()!.a)).toEqual([a, a]);
        });
      }
    }

    it('saves only the other writes with optimistic: false, until the call succeeds', async () => {
      const store = open({ n: 0 }, { optimistic: false });
      const add = (by: number) => () => store.setState(({ n }) => ({ n: n + by }));
      const [first, second] = [attempt(add(1)), attempt(add(10))];
      const seen = [];
      for (const step of [() => 0, add(100), () => second.succeed(), first.fail]) {
        step();
        await sleep();
        seen.push([store.snapshot().n, savedState('demo')?.n]);
      }
      expect(seen).toEqual([
        [11, undefined],
        [111, 100],
        [111, 110],
        [110, 110],
      ]);
    });

    it("takes another tab's edit, and can be cleared, with optimistic: false", async () => {
      const [here, there] = [0, 1].map(() => open({ n: 0, total: 1 }, { optimistic: false }));
      attempt(() => here.set('n', 1));
      here.setState(({ n }) => ({ total: n * 2 }));
      await sleep();
      there.set('total', 7);
      await sleep();
      expect(here.snapshot()).toEqual({ n: 1, total: 7 });
      await persistenceOf(here).clear();
      expect(localStorage.length).toBe(0);
    });

    it("holds an object over another tab's replacement", async () => {
      const [here, there] = [0, 1].map(() =>
        open<{ chosen: { id: number } | null }>({ chosen: null }),
      );
      const call = attempt(() => here.set('chosen', { id: 1 }));
      await sleep();
      there.set('chosen', { id: 2 });
      await sleep();
      call.succeed();
      await sleep();
      expect(there.snapshot().chosen).toEqual({ id: 1 });
    });

    it('does not save a redone layer with optimistic: false', async () => {
      const store = open({ n: 0, m: 0 }, { optimistic: false });
      const history = undoHistory(store);
      store.set('m', 1);
      attempt(() => store.set('n', 1));
      history.undo();
      history.redo();
      await sleep();
      expect([savedState('demo'), history.undo(), store.snapshot()]).toEqual([
        { n: 0, m: 1 },
        true,
        { n: 0, m: 1 },
      ]);
    });
  });

  describe('with slow storage', () => {
    it('keeps the row of a store that is destroyed and created again at once', async () => {
      const persist = { storage: idbStorage({ database: 'recreated' }) };
      const create = () => new EntityStore<Row>([], { name: 'demo', persist });
      const [first, destroy] = inScope(create);
      await persistenceOf(first).clear();
      first.add(row(1));
      destroy();
      const second = inApp(create);
      second.add(row(2));
      await persistenceOf(second).flush();
      const third = inApp(create);
      await persistenceOf(third).ready;
      expect([ids(second), ids(third)]).toEqual([
        [1, 2],
        [1, 2],
      ]);
    });

    for (const count of [12_000, 110_000]) {
      it(`keeps the saved rows under ${count} early writes`, async () => {
        const slow = slowStorage();
        slow.inner.setItem(KEY, JSON.stringify(ROWS));
        const list = openList({ persist: { storage: slow.storage }, guard: false }, []);
        list.add(row(9));
        for (let a = 1; a <= count; a++) list.update(9, { a });
        await slow.drain();
        expect(savedState('demo', slow.inner)).toEqual(
          jasmine.arrayWithExactContents([...ROWS, row(9, count)]),
        );
      });
    }

    it('undoes after the load what was written before it', async () => {
      const slow = slowStorage();
      slow.inner.setItem(KEY, JSON.stringify({ rows: ROWS, n: 10 }));
      const store = open({ rows: [] as Row[], n: 0 }, { storage: slow.storage });
      const history = undoHistory(store);
      store.setState(({ rows, n }) => ({ rows: [...rows, row(9)], n: n + 1 }));
      await slow.drain();
      const changes = collect(store.changes$);
      history.undo();
      expect(changes.map(({ previous, state }) => [previous.n, state])).toEqual([
        [11, { rows: ROWS, n: 10 }],
      ]);
    });
  });
});
