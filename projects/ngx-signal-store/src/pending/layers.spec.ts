import { TestBed } from '@angular/core/testing';
import {
  EntityStore,
  persistenceOf,
  memoryStorage,
  SignalStore,
  StoreRegistry,
  undoHistory,
} from 'ngx-signal-store';
import fc from 'fast-check';
import { Subject } from 'rxjs';
import { collect, inApp, startApp } from '../../spec-support/app';
import { attempt, begin, refetch } from '../../spec-support/calls';
import { holds } from '../../spec-support/properties';
import { savedState } from '../../spec-support/storage';

type Post = { id: number; likes: number; title: string };

describe('optimistic layers', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

  const post = (id: number, likes = 0, title = '') => ({ id, likes, title });
  const createList = () => inApp(() => new EntityStore([post(1), post(2)]));
  const like = (list: ReturnType<typeof createList>) =>
    attempt(() => list.update(1, ({ likes }) => ({ likes: likes + 1 })));

  for (const [fetched, outcome, likes] of [
    [0, 'succeed', 1],
    [1, 'succeed', 1],
    [5, 'fail', 5],
  ] as const) {
    it(`stay over a refetch of ${fetched} likes, and leave ${likes} when they ${outcome}`, () => {
      const list = createList();
      const call = like(list);
      refetch(() => list.setAll([post(1, fetched, 'new'), post(3)]));
      expect(list.snapshot()).toEqual([post(1, 1, 'new'), post(3)]);
      call[outcome]();
      expect(list.snapshot()).toEqual([post(1, likes, 'new'), post(3)]);
    });
  }

  it('keep an added and a removed row over a refetch, but revive no row for an edit', () => {
    const list = createList();
    like(list);
    attempt(() => [list.remove(2), list.add(post(9))]);
    refetch(() => list.setAll([post(2), post(3)]));
    expect(
      list
        .snapshot()
        .map(({ id }) => id)
        .sort(),
    ).toEqual([3, 9]);
  });

  it('replay a later layer without a failed one, also over outside data', () => {
    const list = createList();
    const [first] = [like(list), like(list)];
    refetch(() => list.upsert(post(2, 7)));
    first.fail();
    expect(list.snapshot()).toEqual([post(1, 1), post(2, 7)]);
  });

  it('do not flicker through two quick toggles', () => {
    const store = inApp(() => new SignalStore({ on: false }));
    const seen = collect(store.state$);
    const calls = [0, 1].map(() =>
      begin<boolean>({
        optimistic: () => store.setState(({ on }) => ({ on: !on })),
        onSuccess: (on) => store.set('on', on),
      }),
    );
    calls[0].succeed(true);
    calls[1].succeed(false);
    expect(seen.map(({ on }) => on)).toEqual([false, true, false]);
  });

  it("give way to their own call's reply", () => {
    const store = inApp(() => new SignalStore({ n: 0 }));
    begin<number>({
      optimistic: () => store.set('n', 1),
      onSuccess: (n) => store.set('n', n),
    }).succeed(5);
    expect(store.snapshot().n).toBe(5);
  });

  it("stay over a connected source's values, but not over a reducer or a direct write", () => {
    const store = inApp(() => new SignalStore({ value: 0, reduced: 0, direct: 0 }));
    const source = new Subject<number>();
    store.connect('value', source);
    store.connect('reduced', source, ({ reduced }, by) => reduced + by);
    const call = attempt(() => store.setState({ value: 1, reduced: 1, direct: 1 }));
    source.next(10);
    store.set('direct', 10);
    expect(store.snapshot()).toEqual({ value: 1, reduced: 11, direct: 10 });
    call.fail();
    expect(store.snapshot()).toEqual({ value: 10, reduced: 10, direct: 10 });
  });

  it('are taken back after an undo and a redo', () => {
    const list = createList();
    const history = undoHistory(list);
    const call = like(list);
    history.undo();
    history.redo();
    call.fail();
    expect([list.snapshot(), history.canUndo(), history.canRedo()]).toEqual([
      [post(1), post(2)],
      false,
      false,
    ]);
  });

  it('leave the steps after them right when they fail', () => {
    const store = inApp(() => new SignalStore({ n: 0 }));
    const history = undoHistory(store);
    const add = (by: number) => store.setState(({ n }) => ({ n: n + by }));
    const call = attempt(() => add(1));
    add(10);
    add(100);
    history.undo();
    call.fail();
    expect(
      [() => 0, history.redo, history.undo, history.undo].map(
        (move) => (move(), store.snapshot().n),
      ),
    ).toEqual([10, 110, 10, 0]);
  });

  it('let outside data add fields to a row that they added', () => {
    const list = inApp(() => new EntityStore<{ id: number; name: string; url?: string }>([]));
    const call = attempt(() => list.add({ id: 9, name: 'mine' }));
    refetch(() => list.update(9, { name: 'theirs', url: '/9' }));
    call.succeed();
    expect(list.snapshot()).toEqual([{ id: 9, name: 'mine', url: '/9' }]);
  });

  it('hold no value that a later write has replaced', () => {
    const store = inApp(() => new SignalStore({ text: '' }));
    const first = attempt(() => store.set('text', 'a'));
    begin({
      optimistic: () => store.set('text', 'b'),
      onSuccess: () => store.set('text', 'B'),
    }).succeed();
    first.succeed();
    expect(store.snapshot().text).toBe('B');
  });

  it('apply to rows that arrive after them', () => {
    const list = inApp(() => new EntityStore([post(0)]));
    const call = attempt(() => [list.remove(2), list.update(1, { title: 'mine' })]);
    refetch(() => list.setAll([post(1), post(2)]));
    expect(list.snapshot()).toEqual([post(1, 0, 'mine')]);
    call.fail();
    expect(list.snapshot()).toEqual([post(1), post(2)]);
  });

  for (const order of ['fail, undo', 'undo, fail']) {
    it(`stay out of an undo if they were skipped and failed: ${order}`, () => {
      const list = createList();
      const history = undoHistory(list);
      list.update(1, { likes: 1 });
      const call = history.skip(() => attempt(() => list.remove(2)));
      for (const action of order.split(', ')) (action === 'undo' ? history.undo : call.fail)();
      expect(list.snapshot()).toEqual([post(1), post(2)]);
    });
  }

  it('leave a later removal its place for an undo', () => {
    const list = createList();
    const history = undoHistory(list);
    const call = attempt(() => list.remove(1));
    list.remove(2);
    call.fail();
    history.undo();
    expect(list.snapshot()).toEqual([post(1), post(2)]);
  });

  it('bring nothing back after a logout', async () => {
    const list = createList();
    list.add(post(7));
    attempt(() => list.remove(7));
    await TestBed.inject(StoreRegistry).restartAll();
    expect(list.snapshot()).toEqual([post(1), post(2)]);
  });

  it('put 200 failed removals back in order, looking at each row a bounded number of times', () => {
    const rows = Array.from({ length: 1000 }, (_, id) => post(id));
    let looks = 0;
    const list = inApp(() => new EntityStore(rows, { id: (row) => (looks++, row.id) }));
    const calls = rows.slice(0, 200).map((row) => attempt(() => list.remove(row.id)));
    looks = 0;
    calls.forEach((_, at) => calls[(at * 77) % 200].fail());
    expect(list.snapshot().every((row, at) => row === rows[at]) && list.count()).toBe(1000);
    expect(looks).toBeLessThan(200 * 1000 * 5);
  });

  for (const [name, write] of Object.entries({
    updates: (list: EntityStore<Post>, id: number, run: () => void) =>
      list.update(id, () => (run(), { likes: 1 })),
    'writes to slices': (list: EntityStore<Post>, id: number, run: () => void) =>
      list.item(id).update((row) => (run(), { ...row!, likes: 1 })),
  })) {
    it(`run each updater a few times when 1,000 ${name} of different rows fail`, () => {
      const rows = Array.from({ length: 1000 }, (_, id) => post(id));
      const list = inApp(() => new EntityStore(rows));
      const history = undoHistory(list);
      let runs = 0;
      const calls = rows.map(({ id }) => attempt(() => write(list, id, () => runs++)));
      calls.forEach((_, at) => calls[(at * 77) % 1000].fail());
      expect([list.snapshot(), history.canUndo()]).toEqual([rows, false]);
      expect(runs).toBeLessThan(3000);
    });
  }

  it('run each updater a few times when 300 edits are saved without them', async () => {
    const storage = memoryStorage();
    const store = inApp(
      () =>
        new SignalStore({ n: 0, m: 0 }, { name: 'edits', persist: { storage, optimistic: false } }),
    );
    attempt(() => store.set('m', 1));
    let runs = 0;
    for (let edit = 0; edit < 300; edit++) {
      store.setState(({ n }) => (runs++, { n: n + 1 }));
      await persistenceOf(store).flush();
    }
    expect(savedState('edits', storage)).toEqual({ n: 300, m: 0 });
    expect(runs).toBeLessThan(900);
  });

  it('stay out of storage when an undo brings their value back on screen', async () => {
    const storage = memoryStorage();
    const store = inApp(
      () =>
        new SignalStore({ text: 'a' }, { name: 'text', persist: { storage, optimistic: false } }),
    );
    const history = undoHistory(store);
    attempt(() => store.set('text', 'b'));
    store.set('text', 'c');
    await persistenceOf(store).flush();
    history.undo();
    await persistenceOf(store).flush();
    expect([store.snapshot(), savedState('text', storage)]).toEqual([{ text: 'b' }, { text: 'a' }]);
  });

  it('stay out of storage when a later updater is undone', async () => {
    const storage = memoryStorage();
    const store = inApp(
      () => new SignalStore({ n: 0 }, { name: 'n', persist: { storage, optimistic: false } }),
    );
    const history = undoHistory(store);
    const add = (by: number) => store.setState(({ n }) => ({ n: n + by }));
    attempt(() => add(1));
    add(10);
    const saved = [];
    for (const move of [() => 0, history.undo, history.redo]) {
      move();
      await persistenceOf(store).flush();
      saved.push(savedState('n', storage).n);
    }
    expect(saved).toEqual([10, 0, 10]);
  });

  it('put a row back in its place when its predecessor has left and come back', () => {
    const list = inApp(() => new EntityStore([1, 2, 3].map((id) => post(id))));
    const call = attempt(() => list.remove(2));
    list.remove(1);
    list.add(post(1));
    call.fail();
    expect(list.ids()).toEqual([2, 3, 1]);
  });

  it('leave a redo for an undo that they had hidden', () => {
    const store = inApp(() => new SignalStore({ text: 'a' }));
    const history = undoHistory(store);
    store.set('text', 'b');
    const call = history.skip(() => attempt(() => store.set('text', 'c')));
    history.undo();
    call.fail();
    expect([store.snapshot().text, history.redo(), store.snapshot().text]).toEqual([
      'a',
      true,
      'b',
    ]);
  });

  it('are one undo step with the writes of their own success, unless another step came between', () => {
    const list = createList();
    const history = undoHistory(list);
    const save = (title: string) =>
      begin({
        optimistic: () => list.update(1, { title }),
        onSuccess: () => list.upsert(post(1, title.length, title)),
      });
    save('a').succeed();
    history.undo();
    expect([list.snapshot()[0], history.canUndo()]).toEqual([post(1), false]);

    const call = save('bb');
    list.update(2, { likes: 9 });
    call.succeed();
    history.undo();
    expect(list.snapshot()).toEqual([post(1, 0, 'bb'), post(2, 9)]);
  });

  it('leave the state and the undo steps that the other writes alone would have left', () => {
    const step = fc.record({
      kind: fc.nat(4),
      id: fc.nat(7),
      fails: fc.boolean(),
      order: fc.nat(9),
    });
    const run = (
      steps: { kind: number; id: number; fails: boolean; order: number }[],
      tried: boolean,
    ) => {
      const list = inApp(() => new EntityStore([0, 1, 2, 3, 4].map((id) => post(id))));
      const history = undoHistory(list);
      const calls = steps.flatMap(({ kind, id, fails, order }, at) => {
        const write = [
          () => list.remove(id),
          () => list.remove([id, id + 1]),
          () => list.update(id, ({ likes }) => ({ likes: likes * 2 + at + 1 })),
          () => list.add(post(5 + at)),
          () => list.add(post(5 + at), { at: id }),
        ][kind];
        // A write that changes nothing is no step, even if its replay does.
        if (!fails) fc.pre(write());
        return fails && tried ? [{ order, call: attempt(write) }] : [];
      });
      for (const { call } of calls.sort((a, b) => a.order - b.order)) call.fail();
      const states = [JSON.stringify(list.snapshot())];
      while (history.canUndo()) states.push((history.undo(), JSON.stringify(list.snapshot())));
      return states;
    };
    holds(fc.array(step, { maxLength: 7 }), (steps) => {
      const [actual, expected] = [run(steps, true), run(steps, false)];
      return actual.join() === expected.join();
    });
  });

  it('are taken back from a state that is nested 3,000 deep, and so is a step', () => {
    const nested = (leaf: number) =>
      Array.from({ length: 3000 }).reduce<object>((inner) => ({ inner }), { leaf });
    const leafOf = (tree: object): number =>
      'leaf' in tree ? (tree.leaf as number) : leafOf((tree as { inner: object }).inner);
    const store = inApp(() => new SignalStore({ tree: nested(0), n: 0 }));
    const history = undoHistory(store);
    store.set('tree', nested(1));
    const call = attempt(() => store.set('tree', nested(2)));
    history.skip(() => store.set('n', 1));
    const seen = [call.fail, history.undo].map((back) => (back(), leafOf(store.snapshot().tree)));
    expect(seen).toEqual([1, 0]);
  });
});
