import { TestBed } from '@angular/core/testing';
import fc from 'fast-check';
import {
  batch,
  Change,
  EntityStore,
  SignalStore,
  StoreRegistry,
  undoHistory,
} from 'ngx-signal-store';
import { collect, inApp, startApp, watchAll } from '../../spec-support/app';

describe('batch', () => {
  const create = (options = {}) => inApp(() => new SignalStore({ a: 0, b: 0 }, options));
  const fail = () => {
    throw new Error('failed');
  };
  beforeEach(() => startApp());

  it('makes one change per store, which reads inside already see', () => {
    const [one, two] = [create(), create()];
    const a = one.select('a');
    const changes = [collect(one.changes$), collect(two.changes$)];
    let twoWhenOneIsHeard = 0;
    one.changes$.subscribe(() => (twoWhenOneIsHeard = two.snapshot().a));
    batch(() => {
      one.set('a', 1);
      one.set('b', a() + 1);
      two.set('a', 3);
    }, 'both');
    expect(changes.map((list) => list.map(({ action, state }) => [action, state]))).toEqual([
      [['both', { a: 1, b: 2 }]],
      [['both', { a: 3, b: 0 }]],
    ]);
    expect(twoWhenOneIsHeard).toBe(3);
  });

  it('takes everything back on a throw, and wakes no reader', () => {
    const store = create();
    const woken = watchAll([store.select('a'), store.state]);
    const changes = collect(store.changes$);
    expect(() => batch(() => (store.set('a', 1), fail()))).toThrowError('failed');
    expect([store.snapshot() === store.initialState, woken(), changes]).toEqual([true, [], []]);
  });

  it('asks plugins once, at the end, and a veto takes back all stores', () => {
    const beforeChange = jasmine.createSpy().and.returnValue(false);
    const [free, strict] = [create(), create({ plugins: [{ beforeChange }] })];
    const woken = watchAll([free.select('a'), strict.select('a'), free.state]);
    expect(batch(() => [free.set('a', 1), strict.set('a', 1), strict.set('b', 1)])).toBeFalse();
    expect([free.select('a')(), strict.select('b')(), beforeChange.calls.count()]).toEqual([
      0, 0, 1,
    ]);
    expect(woken()).toEqual([]);
  });

  it('wakes no reader of a key that a plugin puts back', () => {
    const beforeChange = ({ state }: Change<object>) => ({ state: { ...state, a: 0 } });
    const store = create({ plugins: [{ beforeChange }] });
    const woken = watchAll([store.select('a'), store.select('b')]);
    batch(() => store.setState({ a: 1, b: 1 }));
    expect(woken()).toEqual([1]);
  });

  it('wakes no reader if it ends on an equal state', () => {
    const equal = (a: object, b: object) => JSON.stringify(a) === JSON.stringify(b);
    const store = inApp(() => new SignalStore({ tags: ['a'] }, { equal }));
    const woken = watchAll([store.select('tags')]);
    expect(batch(() => [store.set('tags', []), store.set('tags', ['a'])])).toBeFalse();
    expect(woken()).toEqual([]);
  });

  it('does not take back a logout with an inner batch', async () => {
    const store = create();
    store.set('a', 1);
    let loggedOut!: Promise<void>;
    const inner = () => {
      store.set('b', 2);
      loggedOut = TestBed.inject(StoreRegistry).restartAll();
      fail();
    };
    batch(() => [store.set('b', 1), expect(() => batch(inner)).toThrow()]);
    await loggedOut;
    expect(store.snapshot()).toEqual({ a: 0, b: 0 });
  });

  it('takes back only an inner batch whose throw is caught', () => {
    const store = create();
    batch(() => {
      store.set('a', 1);
      expect(() => batch(() => (store.set('b', 1), fail()))).toThrow();
    });
    expect(store.snapshot()).toEqual({ a: 1, b: 0 });
  });

  it('keeps no list from between its first write and its last', () => {
    const list = inApp(() => new EntityStore([{ id: 1, n: 0 }]));
    undoHistory(list);
    const gc = (globalThis as unknown as { gc(): void }).gc;
    const heap = () => (
      gc(),
      (performance as unknown as { memory: { usedJSHeapSize: number } }).memory.usedJSHeapSize
    );
    list.setAll(Array.from({ length: 50_000 }, (_, id) => ({ id, n: 0 })));
    batch(() => {
      list.update(0, { n: 1 });
      const before = heap();
      for (let id = 1; id <= 500; id++) list.update(id, { n: 1 });
      // Each list takes at least 200 kB.
      expect(heap() - before).toBeLessThan(10_000_000);
    });
  });

  it('keeps every selected path equal to a plain model, whatever is written or fails', () => {
    type Tree = Record<string, unknown>;
    type Op = { kind: string; path: string[]; value: unknown; ops: readonly Op[] };
    const keys = ['a', 'b', 'c'];
    const key = fc.constantFrom(...keys);
    const leaf = fc.dictionary(key, fc.nat(2), { noNullPrototype: true });
    const value = fc.oneof(
      fc.constant(undefined),
      leaf,
      fc.dictionary(key, leaf, { noNullPrototype: true }),
    );
    const { op } = fc.letrec<{ op: Op }>((tie) => ({
      op: fc.record({
        kind: fc.constantFrom(
          'set',
          'setState',
          'slice',
          'replace',
          'veto',
          'throw',
          'batch',
          'failedBatch',
        ),
        path: fc.array(key, { minLength: 1, maxLength: 3 }),
        value,
        ops: fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie('op'), { maxLength: 3 })),
      }),
    }));
    const paths = keys.flatMap((a) => [
      [a],
      ...keys.flatMap((b) => [[a, b], ...keys.map((c) => [a, b, c])]),
    ]);
    const get = (tree: unknown, path: string[]) =>
      path.reduce((node, step) => (node as Tree | undefined)?.[step], tree);
    const put = (tree: unknown, [step, ...rest]: string[], next: unknown): unknown =>
      step ? { ...(tree as Tree), [step]: put(get(tree, [step]), rest, next) } : next;

    fc.assert(
      fc.property(fc.array(op, { maxLength: 15 }), (ops) => {
        const store = inApp(
          () =>
            new SignalStore<Tree>(
              {},
              { plugins: [{ beforeChange: ({ action }) => action !== 'veto' }] },
            ),
        );
        const select = (path: string[]) => store.select(...(path as [string]));
        const selected = paths.map(select);
        const states = collect(store.state$);
        let model: unknown = {};
        const apply = ({ kind, path, value, ops }: Op, depth: number): void => {
          const before = model;
          if (kind === 'set' || kind === 'setState') path = [path[0]];
          if (kind === 'set') store.set(path[0], value);
          if (kind === 'setState') store.setState({ [path[0]]: value });
          if (kind === 'slice') store.slice(...(path as [string])).set(value);
          if (['set', 'setState', 'slice'].includes(kind) && get(model, path) !== value) {
            model = put(model, path, value);
          }
          if (kind === 'replace') store.replaceState((model = value ?? {}) as Tree);
          if (kind === 'veto' && !depth) store.set(path[0], value, 'veto');
          if (kind === 'throw') expect(() => store.setState(fail)).toThrow();
          if (kind === 'batch') {
            batch(() => ops.forEach((inner) => apply(inner, depth + 1)), 'batch');
          }
          if (kind === 'failedBatch') {
            expect(() =>
              batch(() => (ops.forEach((inner) => apply(inner, depth + 1)), fail())),
            ).toThrowError('failed');
            model = before;
          }
          // Leaving some signals unread for a while covers those that must catch up later.
          paths.forEach(
            (at, index) => index % path.length || expect(selected[index]()).toEqual(get(model, at)),
          );
        };
        ops.forEach((each) => apply(each, 0));
        expect(selected.map((read) => read())).toEqual(paths.map((path) => get(model, path)));
        expect(states.at(-1)).toEqual(model as Tree);
      }),
      { seed: 2, numRuns: 200 },
    );
  });
});
