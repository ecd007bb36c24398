import { effect, signal } from '@angular/core';
import fc from 'fast-check';
import {
  batch,
  EntityStore,
  LiveView,
  liveView,
  memoryStorage,
  persistenceOf,
  SignalStore,
  undoHistory,
} from 'ngx-signal-store';
import { inApp, startApp, tick } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import { useFakeExtension } from '../../spec-support/extension';
import { simulate, SIMULATION_TIMEOUT } from '../../spec-support/simulation/harness';
import { ExactSum } from './exact-sum';

interface Row {
  id: number;
  n: number;
}

const KINDS = [
  'update',
  'update',
  'upsert',
  'add',
  'remove',
  'move',
  'parent',
  'reverse',
  'setAll',
  'failed batch',
  'batch',
  'undo',
  'redo',
  'try',
  'fail',
  'merge',
  'travel',
  'floor',
  'direction',
  'page',
  'modulus',
] as const;

const STEP = fc.record({
  kind: fc.constantFrom(...KINDS),
  a: fc.nat(11),
  b: fc.nat(11),
  /** Which of the signals are read afterwards. The others fall behind. */
  reads: fc.nat(63),
});

describe('a live view', () => {
  const install = useFakeExtension();

  it(
    'equals filter, sort and slice under any mix of writes and signal changes',
    () =>
      simulate(
        fc.tuple(fc.boolean(), fc.boolean(), fc.array(STEP, { maxLength: 60, size: 'max' })),
        async ([live, sorts, steps]) => {
          const extension = install();
          startApp({ devtools: true });
          const persist = { storage: memoryStorage(), sync: true };
          const initial = { list: [0, 1, 2, 3, 4, 5].map((id) => ({ id, n: id % 4 })) };
          const [parent, other] = [true, false].map((devtools) =>
            inApp(() => new SignalStore(initial, { name: 'rows', persist, devtools })),
          );
          const [store, theirs] = [parent, other].map((each) =>
            inApp(() => new EntityStore(each.slice('list'))),
          );
          const history = inApp(() => undoHistory(parent));
          await extension.connected();

          const [floor, direction, page, modulus] = [0, 1, 0, 2].map((value) => signal(value));
          // Only some rows read each signal.
          const where = ({ id, n }: Row) => n !== 1 && (id < 6 || n >= floor());
          const sort = sorts
            ? (a: Row, b: Row) => (a.n === b.n ? 0 : ((a.n >> 1) - (b.n >> 1)) * direction())
            : undefined;
          const keyOf = ({ id, n }: Row) => (n > 2 ? id % modulus() : n);
          const amount = ({ id, n }: Row) => n + (id > 8 ? modulus() : 0);
          const view = liveView(store, { where, sort, offset: () => page() * 2, limit: 4 });
          const groups = view.groupBy(keyOf);
          const matching = () =>
            store
              .snapshot()
              .filter(where)
              .sort(sort ?? (() => 0));
          const window = () => matching().slice(page() * 2, page() * 2 + 4);
          const sum = (rows: Row[]) => rows.reduce((total, row) => total + amount(row), 0);
          const group = (key: number) => matching().filter((row) => keyOf(row) === key);
          const reader = (inner: LiveView<Row>) => {
            const total = inner.sum(amount);
            const odd = inner.groupBy(({ id }) => id % 2).get(1);
            return () => [inner.rows(), total(), odd.count()];
          };
          const pairs: [() => unknown, () => unknown][] = [
            [() => [view.rows(), view.count()], () => [window(), matching().length]],
            [view.ids, () => window().map(({ id }) => id)],
            [view.sum(amount), () => sum(matching())],
            [groups.keys, () => [...new Set(matching().map(keyOf))]],
            ...[0, 2].map((key): (typeof pairs)[0] => [
              reader(groups.get(key)),
              () => [group(key), sum(group(key)), group(key).filter(({ id }) => id % 2).length],
            ]),
          ];
          const check = (reads: number) =>
            pairs.forEach(([read, model], at) => {
              if (!(reads & (1 << at))) return;
              const [actual, expected] = [read(), model()].map((value) => JSON.stringify(value));
              if (actual !== expected) {
                throw new Error(`Signal ${at} has ${actual}, not ${expected}`);
              }
            });
          if (live) inApp(() => effect(() => pairs.forEach(([read]) => read())));

          const calls: ReturnType<typeof attempt>[] = [];
          for (const { kind, a, b, reads } of steps) {
            const several = () => {
              store.upsert([
                { id: a, n: b },
                { id: b, n: a },
              ]);
              check(reads);
              store.remove(a + 1);
              store.move(b, 0);
            };
            const actions: Record<typeof kind, () => unknown> = {
              update: () => store.update(a, { n: b % 5 }),
              upsert: () => store.upsert({ id: a, n: b % 5 }),
              add: () => store.item(a)() ?? store.add({ id: a, n: 2 }, { at: b }),
              remove: () => store.remove(a),
              move: () => store.move(a, b),
              parent: () =>
                parent.setState(({ list }) => ({
                  list: list.map((row) => (row.id % 3 === a % 3 ? { ...row, n: b } : row)),
                })),
              reverse: () => parent.set('list', [...store.snapshot()].reverse()),
              setAll: () =>
                store.setAll(Array.from({ length: a }, (_, id) => ({ id, n: (id * b) % 5 }))),
              batch: () => batch(several),
              'failed batch': () =>
                expect(() =>
                  batch(() => {
                    several();
                    throw new Error('stop');
                  }),
                ).toThrowError('stop'),
              undo: history.undo,
              redo: history.redo,
              try: () => calls.push(attempt(several)),
              fail: () => calls.splice(a % calls.length, 1)[0]?.fail(),
              merge: async () => {
                theirs.upsert({ id: a, n: b });
                await persistenceOf(other).flush();
              },
              travel() {
                const ids = extension.open().stagedActionIds;
                extension.press('JUMP_TO_ACTION', {
                  actionId: ids[Math.max(0, ids.length - 1 - (a >> 2))],
                });
              },
              floor: () => floor.set(a % 5),
              direction: () => direction.update((sign) => -sign),
              page: () => page.set(a % 3),
              modulus: () => modulus.set(1 + (a % 3)),
            };
            await actions[kind]();
            if (live) tick();
            check(reads);
          }
          check(63);
        },
      ),
    SIMULATION_TIMEOUT,
  );

  it('keeps a list of many chunks in order, and every row findable', () => {
    startApp();
    const store = inApp(() => new EntityStore<Row>([]));
    const sort = (a: Row, b: Row) => a.n - b.n;
    const view = liveView(store, { sort });
    const model: Row[] = [];
    const numbers = fc.sample(fc.noBias(fc.nat(100_000)), { seed: 3, numRuns: 9000 });
    for (const [id, random] of numbers.entries()) {
      const at = random % (model.length || 1);
      const kind = random % 7;
      if (!model.length || (id < 5000 && kind < 4)) {
        model.splice(at, 0, { id, n: random % 9 });
        store.add(model[at], { at });
      } else if (kind < 5) store.remove(model.splice(at, 1)[0].id);
      else {
        store.move(model[at].id, random % 50);
        model.splice(random % 50, 0, ...model.splice(at, 1));
      }
      view.count();
      if (id % 500) continue;
      expect(view.ids().join()).toBe(
        [...model]
          .sort(sort)
          .map((row) => row.id)
          .join(),
      );
      expect(model.every((row) => store.item(row.id)() === row)).toBeTrue();
      expect(store.ids().join()).toBe(model.map((row) => row.id).join());
    }
  });

  it('rounds a sum once, whatever has come and gone', () => {
    const number = fc.tuple(fc.integer(), fc.nat(90)).map(([digits, shift]) => digits * 2 ** shift);
    const property = fc.property(fc.array(number), fc.array(number), (kept, passing) => {
      const sum = new ExactSum();
      for (const value of [...passing, ...kept]) sum.add(value);
      for (const value of passing) sum.add(value, -1);
      return sum.value === Number(kept.reduce((total, value) => total + BigInt(value), 0n));
    });
    const outcome = fc.check(property, { seed: 5, numRuns: 20_000 });
    expect(outcome.failed && fc.defaultReportMessage(outcome)).toBeFalse();
  });
});
