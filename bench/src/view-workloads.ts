import { computed, Signal, signal } from '@angular/core';
import { EntityStore, liveView } from 'ngx-signal-store';
import { FLOOR, PAGE, Row } from './contender';
import { Readers } from './readers';
import { pick, scatter, Trial, Workload } from './workloads';

/** Rows whose values are in no order. */
export function scatteredRows(count: number): Row[] {
  return Array.from({ length: count }, (_, id) => ({ id, value: scatter(id) }));
}

const where = ({ value }: Row): boolean => value >= FLOOR;
const sort = (a: Row, b: Row): number => b.value - a.value;
const sum = (rows: readonly Row[]): number => rows.reduce((total, { value }) => total + value, 0);

/** Edits one row, and reads the top of a filtered, sorted view and its total. */
export function viewEdit(count: number): Workload {
  return (contender) => {
    const table = contender.table?.(scatteredRows(count));
    if (!table) return undefined;
    const values = Float64Array.from({ length: count }, (_, id) => scatter(id));
    const readers = new Readers();
    readers.add(table.top);
    readers.add(table.total);
    return {
      step(n) {
        table.update(pick(n, count), (values[pick(n, count)] = scatter(count + n)));
        readers.run();
      },
      did() {
        const matching = values
          .filter((value) => value >= FLOOR)
          .sort()
          .reverse();
        const [top, total] = readers.seen as [Row[], number];
        return (
          top.map(({ value }) => value).join() === matching.slice(0, PAGE).join() &&
          total === matching.reduce((a, b) => a + b)
        );
      },
    };
  };
}

/** Builds a new view of a list, and reads its top. */
export function firstBuild(count: number, plain: boolean): Trial {
  const rows = scatteredRows(count);
  const store = new EntityStore(rows);
  const [best] = [...rows].sort(sort);
  let top: Row[] = [];
  return {
    step() {
      top = plain
        ? rows.filter(where).sort(sort).slice(0, PAGE)
        : liveView(store, { where, sort, limit: PAGE }).rows();
    },
    did: () => top[0] === best,
  };
}

/** Changes the text that 100,000 rows are searched for. */
export function searchChange(plain: boolean): Trial {
  const store = new EntityStore(
    scatteredRows(100_000).map((row) => ({ ...row, name: `Row ${row.value}` })),
  );
  const search = signal('');
  const matches = ({ name }: { name: string }): boolean => name.includes(search());
  const readers = new Readers();
  readers.add(
    plain
      ? computed(() => store.state().filter(matches).sort(sort).slice(0, PAGE))
      : liveView(store, { where: matches, sort, limit: PAGE }).rows,
  );
  return {
    step: (n) => (search.set(`${n % 10}`), readers.run()),
    did: () => (readers.seen[0] as Row[])[0] === store.state().filter(matches).sort(sort)[0],
  };
}

/** Edits one of 10,000 rows, and reads the keys and the totals of 100 groups. */
export function groupEdit(plain: boolean): Trial {
  const count = 10_000;
  const store = new EntityStore(scatteredRows(count));
  const keyOf = ({ value }: Row): number => value % 100;
  const split = (): Map<number, Row[]> => {
    const groups = new Map<number, Row[]>();
    for (const row of store.state().filter(where).sort(sort)) {
      if (!groups.get(keyOf(row))?.push(row)) groups.set(keyOf(row), [row]);
    }
    return groups;
  };
  const byHand = computed(split);
  const groups = liveView(store, { where, sort }).groupBy(keyOf);
  const totalOf = (key: number): Signal<number> =>
    plain
      ? computed(() => sum(byHand().get(key) ?? []))
      : groups.get(key).sum(({ value }) => value);
  const readers = new Readers();
  for (let key = 0; key < 100; key++) readers.add(totalOf(key));
  readers.add(plain ? computed(() => [...byHand().keys()]) : groups.keys);
  return {
    step: (n) => (store.update(pick(n, count), { value: scatter(count + n) }), readers.run()),
    did: () => [...split()].every(([key, rows]) => readers.seen[key] === sum(rows)),
  };
}
