import fc from 'fast-check';
import { EntityStore, memoryStorage, SignalStore } from 'ngx-signal-store';
import { outbox } from 'ngx-signal-store/offline';
import { inApp, sleep, startApp } from '../../spec-support/app';
import { simulate, SIMULATION_TIMEOUT } from '../../spec-support/simulation/harness';

interface Row {
  id: number;
  n: number;
}
type State = { rows: Row[] | null; total: number };

const edit = fc.record({
  kind: fc.constantFrom('bump', 'bump', 'double', 'add', 'remove', 'total'),
  id: fc.nat(5),
});
type Edit = typeof edit extends fc.Arbitrary<infer T> ? T : never;

const CASES = fc.record({
  // Past 100 layers, only those that name a changed part run again.
  fillers: fc.constantFrom(0, 101),
  sorted: fc.boolean(),
  steps: fc.array(
    fc.record({
      how: fc.constantFrom('call', 'call', 'direct', 'discard', 'succeed'),
      edit,
      at: fc.nat(9),
    }),
    { maxLength: 25, size: 'max' },
  ),
});

/** The same edits on plain data. An `add` of a row that is there does nothing, as it throws in a store. */
function apply(state: State, { kind, id }: Edit): State {
  const rows = state.rows ?? [];
  if (kind === 'total') return { ...state, total: state.total * 2 + id };
  if (kind === 'remove') return { ...state, rows: rows.filter((row) => row.id !== id) };
  if (kind === 'add') {
    return rows.some((row) => row.id === id) ? state : { ...state, rows: [...rows, { id, n: 1 }] };
  }
  return {
    ...state,
    rows: rows.map((row) =>
      row.id === id ? { id, n: kind === 'bump' ? row.n + 1 : row.n * 2 } : row,
    ),
  };
}

describe('a store under waiting calls', () => {
  beforeEach(() => spyOn(console, 'warn'));

  it(
    'shows what those calls make of its confirmed state, in their order',
    () =>
      simulate(CASES, async ({ fillers, sorted, steps }) => {
        startApp();
        const store = inApp(
          () => new SignalStore<State & Record<string, unknown>>({ rows: null, total: 0 }),
        );
        const rows = inApp(
          () =>
            new EntityStore<Row>(store.slice('rows'), {
              sort: sorted ? (a, b) => a.n - b.n : undefined,
            }),
        );
        const write = ({ kind, id }: Edit) => {
          if (kind === 'total') store.slice('total').update((total) => total * 2 + id);
          else if (kind === 'remove') rows.remove(id);
          else if (kind === 'add') rows.add({ id, n: 1 });
          else rows.update(id, ({ n }) => ({ n: kind === 'bump' ? n + 1 : n * 2 }));
        };
        const box = inApp(() => outbox({ name: 'a', storage: memoryStorage() }));
        let succeed: (() => void) | undefined;
        const run = () => new Promise<void>((resolve) => (succeed = resolve));
        const call = box.task('edit', run, { optimistic: write, onError: () => undefined });
        // Another outbox, whose first call never ends, keeps these on top.
        const other = inApp(() => outbox({ name: 'b', storage: memoryStorage() }));
        const fill = other.task('fill', (n: number) => new Promise(() => n), {
          optimistic: (n) => store.set(`filler ${n}`, n),
        });
        for (let n = 0; n < fillers; n++) void fill(n);

        let confirmed: State = { rows: null, total: 0 };
        for (const { how, edit, at } of steps) {
          const waiting = box.waiting();
          if (how === 'call') void call(edit);
          else if (how === 'discard' && waiting.length) {
            box.discard(waiting[at % waiting.length].id);
          } else if (how === 'direct' && apply(confirmed, edit) !== confirmed) {
            write(edit);
            confirmed = apply(confirmed, edit);
          } else if (how === 'succeed' && waiting.length) {
            await sleep();
            confirmed = apply(confirmed, waiting[0].arg as Edit);
            succeed!();
            await sleep();
          }
          const expected = box
            .waiting()
            .reduce((state, { arg }) => apply(state, arg as Edit), confirmed);
          // In a long queue, a row that a call has added keeps its place.
          const inOrder = (list: Row[]) =>
            sorted || fillers ? [...list].sort((a, b) => a.id - b.id) : list;
          const texts = [expected, store.snapshot()].map(({ rows, total }) =>
            JSON.stringify([inOrder(rows ?? []), total]),
          );
          const isSorted =
            !sorted || rows.snapshot().every((row, at, all) => !at || all[at - 1].n <= row.n);
          if (texts[0] !== texts[1] || !isSorted) throw new Error(texts.join(' but '));
        }
      }),
    SIMULATION_TIMEOUT,
  );
});
