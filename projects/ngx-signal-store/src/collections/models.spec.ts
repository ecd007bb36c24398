import fc from 'fast-check';
import {
  ArrayStore,
  batch,
  EntityStore,
  memoryStorage,
  persistenceOf,
  RecordStore,
  SignalStore,
  Slice,
} from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';

/** A write, as a call on the store and as a pure function on a plain model. Both may throw. */
type Verb<Store, S> = (
  a: number,
  b: number,
) => [call: (store: Store) => unknown, model: (state: S) => S];

/**
 * Holds a collection to its model, alone and mounted, under its own writes, its parent's, failed
 * batches, and a replay of all of them on saved data that arrives late.
 */
async function check<Store, S>(
  empty: S,
  sample: (n: number) => S,
  create: (initial: S | Slice<S>) => Store,
  verbs: Verb<Store, S>[],
  reader: (store: Store) => () => unknown,
  expected: (state: S) => unknown,
) {
  const step = fc.tuple(fc.nat(verbs.length), fc.nat(5), fc.nat(5), fc.nat(4));
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 25, size: 'max' }), async (steps) => {
      startApp();
      const storage = {
        ...memoryStorage(),
        getItem: async () => JSON.stringify({ part: sample(3) }),
      };
      const parent = inApp(
        () => new SignalStore({ part: empty }, { name: 'parent', persist: { storage } }),
      );
      const [alone, mounted] = inApp(() => [create(empty), create(parent.slice('part'))]);
      const reads = [reader(alone), reader(mounted)];
      const agree = (read: () => unknown, state: S) => {
        if (JSON.stringify(read()) !== JSON.stringify(expected(state))) {
          throw new Error(`${JSON.stringify(read())} for ${JSON.stringify(state)}`);
        }
      };
      const attempt = <T>(fn: () => T, otherwise: T) => {
        try {
          return fn();
        } catch {
          return otherwise;
        }
      };
      let [model, replayed] = [empty, sample(3)];
      for (const [which, a, b, fails] of steps) {
        const replace: ReturnType<Verb<Store, S>> = [
          (store) =>
            store === mounted
              ? parent.set('part', sample(a))
              : (store as SignalStore<object>).replaceState(sample(a) as object),
          () => sample(a),
        ];
        const [call, update] = verbs[which]?.(a, b) ?? replace;
        for (const [at, store] of [alone, mounted].entries()) {
          attempt<unknown>(
            () => (fails ? call(store) : batch(() => (call(store), reads[at](), JSON.parse('{')))),
            null,
          );
        }
        if (fails) model = attempt(() => update(model), model);
        if (fails) replayed = attempt(() => update(replayed), replayed);
        if (b) reads.forEach((read) => agree(read, model));
      }
      await persistenceOf(parent).ready;
      agree(reads[1], replayed);
    }),
    { seed: 6, numRuns: 150 },
  );
}

const range = (length: number) => Array.from({ length }, (_, at) => at);

describe('collections agree with a plain model', () => {
  it('ArrayStore', async () => {
    const verbs: Verb<ArrayStore<number>, number[]>[] = [
      (a) => [(s) => s.push(a), (m) => [...m, a]],
      (a, b) => [(s) => s.pushAll([a, b]), (m) => [...m, a, b]],
      (a) => [(s) => s.unshift(a), (m) => [a, ...m]],
      () => [(s) => s.pop(), (m) => m.slice(0, -1)],
      () => [(s) => s.shift(), (m) => m.slice(1)],
      (a, b) => [(s) => s.insertAt(a, b), (m) => [...m.slice(0, a), b, ...m.slice(a)]],
      (a, b) => [
        (s) => s.updateAt(a - 1, (n) => n + b),
        (m) => m.map((n, at) => (at === a - 1 ? n + b : n)),
      ],
      (a, b) => [(s) => s.item(a).set(b), (m) => m.map((n, at) => (at === a ? b : n))],
      (a) => [(s) => s.removeAt(a - 1), (m) => m.filter((_, at) => at !== a - 1)],
      (a) => [(s) => s.removeWhere((n) => n === a), (m) => m.filter((n) => n !== a)],
      () => [(s) => s.clear(), () => []],
    ];
    const reader =
      (store: ArrayStore<number>, items = range(6).map((at) => store.item(at))) =>
      () => [store.state(), store.length(), items.map((item) => item())];
    await expectAsync(
      check(
        [],
        range,
        (initial) => new ArrayStore<number>(initial),
        verbs,
        reader,
        (m) => [m, m.length, range(6).map((at) => m[at])],
      ),
    ).toBeResolved();
  });

  it('RecordStore', async () => {
    type Model = Record<string, number>;
    const keys = ['a', 'b', '__proto__', 'constructor', '7', ''];
    const verbs: Verb<RecordStore<number>, Model>[] = [
      (a, b) => [(s) => s.setItem(keys[a], b), (m) => ({ ...m, [keys[a]]: b })],
      (a, b) => [(s) => s.setState({ [keys[a]]: b }), (m) => ({ ...m, [keys[a]]: b })],
      (a) => [
        (s) => s.removeItem(keys[a]),
        (m) => Object.fromEntries(Object.entries(m).filter(([key]) => key !== keys[a])),
      ],
      () => [(s) => s.clear(), () => ({})],
    ];
    const sorted = (entries: unknown[][]) => entries.map(String).sort();
    const reader =
      (store: RecordStore<number>, items = keys.map((key) => store.select(key))) =>
      () => [
        sorted(store.keys().map((key, at) => [key, store.values()[at]])),
        items.map((item) => item()),
      ];
    const expected = (m: Model) => [
      sorted(Object.entries(m)),
      keys.map((key) => (Object.hasOwn(m, key) ? m[key] : undefined)),
    ];
    const sample = (n: number) => Object.fromEntries(range(n).map((at) => [keys[at], at]));
    await expectAsync(
      check({}, sample, (initial) => new RecordStore<number>(initial), verbs, reader, expected),
    ).toBeResolved();
  });

  it('EntityStore', async () => {
    interface Row {
      id: number;
      n: number;
    }
    const unique = (rows: Row[]) =>
      new Set(rows.map(({ id }) => id)).size === rows.length ? rows : JSON.parse('{');
    const edit = (m: Row[], matches: (row: Row) => boolean, changes: (row: Row) => object) =>
      unique(m.map((row) => (matches(row) ? { ...row, ...changes(row) } : row)));
    const verbs: Verb<EntityStore<Row>, Row[]>[] = [
      (id, at) => [
        (s) => s.add({ id, n: 0 }, { at }),
        (m) => unique([...m.slice(0, at), { id, n: 0 }, ...m.slice(at)]),
      ],
      (a, b) => [
        (s) => s.add([a, b].map((id) => ({ id, n: 1 }))),
        (m) => unique([...m, { id: a, n: 1 }, { id: b, n: 1 }]),
      ],
      (id, n) => [
        (s) => s.upsert({ id, n }),
        (m) =>
          m.some((row) => row.id === id)
            ? edit(
                m,
                (row) => row.id === id,
                () => ({ n }),
              )
            : [...m, { id, n }],
      ],
      (id, by) => [
        (s) => s.update(id, ({ n }) => ({ n: n + by })),
        (m) =>
          edit(
            m,
            (row) => row.id === id,
            ({ n }) => ({ n: n + by }),
          ),
      ],
      (from, id) => [
        (s) => s.update(from, { id }),
        (m) =>
          edit(
            m,
            (row) => row.id === from,
            () => ({ id }),
          ),
      ],
      (a, n) => [
        (s) => s.update((row) => row.id > a, { n }),
        (m) =>
          edit(
            m,
            (row) => row.id > a,
            () => ({ n }),
          ),
      ],
      (id, n) => [
        (s) => s.item(id).slice('n').set(n),
        (m) =>
          edit(
            m,
            (row) => row.id === id,
            () => ({ n }),
          ),
      ],
      (a, b) => [(s) => s.remove([a, b]), (m) => m.filter(({ id }) => id !== a && id !== b)],
      (id, to) => [
        (s) => s.move(id, to),
        (m, rest = m.filter((row) => row.id !== id)) => [
          ...rest.slice(0, to),
          ...m.filter((row) => row.id === id),
          ...rest.slice(to),
        ],
      ],
      (id, n) => [(s) => s.setAll([{ id, n }]), () => [{ id, n }]],
      () => [(s) => s.clear(), () => []],
    ];
    const reader =
      (store: EntityStore<Row>, items = range(6).map((id) => store.item(id))) =>
      () => [store.state(), store.ids(), store.count(), items.map((item) => item())];
    const expected = (m: Row[]) => [
      m,
      m.map(({ id }) => id),
      m.length,
      range(6).map((id) => m.find((row) => row.id === id)),
    ];
    const sample = (n: number) => range(n).map((at) => ({ id: n - at, n }));
    await expectAsync(
      check([], sample, (initial) => new EntityStore<Row>(initial), verbs, reader, expected),
    ).toBeResolved();
  });
});
