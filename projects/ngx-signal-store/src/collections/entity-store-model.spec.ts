import { EntityStore } from 'ngx-signal-store';
import { check, range, Verb } from '../../spec-support/collection-model';

describe('a plain model of rows with ids agrees with', () => {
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
