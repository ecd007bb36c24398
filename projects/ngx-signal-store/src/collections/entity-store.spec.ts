import { EntityStore, SignalStore, undoHistory } from 'ngx-signal-store';
import { inApp, startApp, watchAll, withCode } from '../../spec-support/app';
import { create, Todo, todo } from '../../spec-support/todos';

describe('EntityStore', () => {
  beforeEach(() => startApp());

  it('wakes one row for an update, and ids only when membership or order changes', () => {
    const store = create(1, 2, 3);
    const woken = watchAll([store.item(1), store.item(2), store.item(4), store.ids, store.count]);
    const steps = [
      () => store.update(2, { title: 'x' }),
      () => store.move(1, 2),
      () => store.add(todo(4)),
      () => store.setAll(store.snapshot()),
    ];
    expect(steps.map((step) => (step(), woken()))).toEqual([[1], [3], [2, 3, 4], []]);
  });

  it('takes any string or number as an id', () => {
    const ids = ['__proto__', 'constructor', 'length', '', 0, '0', -1, 1.5, NaN];
    const store = create(...ids);
    ids.forEach((id, at) => store.update(id, { title: `${at}` }));
    expect(ids.map((id) => store.item(id)()?.title)).toEqual(ids.map((_, at) => `${at}`));
    expect(() => store.add({} as Todo)).toThrowMatching(withCode('bad-argument'));
  });

  it('renames a row in place, but not to an id in use', () => {
    const store = create('a', 'draft', 'b');
    const [draft, saved] = [store.item('draft'), store.item(7)];
    watchAll([draft, saved]);
    store.update('draft', { id: 7 });
    expect([store.ids(), draft(), saved()]).toEqual([['a', 7, 'b'], undefined, todo(7)]);
    const before = store.snapshot();
    const clashes = [
      () => store.update(7, { id: 'a' }),
      () => store.update([7, 'a'], { id: 'c' }),
      () => saved.set(todo('b')),
      () => store.add([todo('c'), todo('c')]),
      () => store.add(todo('a')),
      () => store.setAll([todo(1), todo(1)]),
      () => create(1, 1),
    ];
    for (const clash of clashes) expect(clash).toThrowMatching(withCode('duplicate-id'));
    expect(store.snapshot()).toBe(before);
  });

  it('takes an id function and keeps a sort order', () => {
    const store = inApp(
      () =>
        new EntityStore(
          [
            { sku: 'b', n: 2 },
            { sku: 'a', n: 1 },
          ],
          { id: (row) => row.sku, sort: (x, y) => x.n - y.n },
        ),
    );
    const orders = [store.ids()];
    for (const write of [
      () => store.add({ sku: 'c', n: 0 }),
      () => store.update('c', { n: 5 }),
      () => store.item('a').slice('n').set(9),
    ]) {
      orders.push((write(), store.ids()));
    }
    expect(orders.map((ids) => ids.join(''))).toEqual(['ab', 'cab', 'abc', 'bca']);
    expect(() => store.move('a', 0)).toThrowMatching(withCode('bad-argument'));
  });

  it('gives the same slice for a row that lasts, so a template can pass it on', () => {
    const store = create(1);
    const slice = store.item(1);
    store.update(1, { title: 'x' });
    expect(store.item(1)).toBe(slice);
  });

  it('calls the id function a number of times that is linear in a bulk call', () => {
    let calls = 0;
    const store = inApp(() => new EntityStore<Todo>([], { id: (row) => (calls++, row.id) }));
    const rows = Array.from({ length: 2000 }, (_, id) => todo(id));
    const ids = rows.map(({ id }) => id);
    store.add(rows);
    for (const id of ids) new SignalStore(store.item(id)).changes$.subscribe();
    for (const bulk of [
      () => store.remove(0),
      () => store.upsert(rows),
      () => store.update(ids, { title: 'x' }),
      () => store.remove(ids),
      () => store.add(rows),
    ]) {
      calls = 0;
      bulk();
      expect(calls).toBeLessThan(rows.length * 30);
    }
  });

  it('visits only the rows whose ids are given', () => {
    let calls = 0;
    const rows = Array.from({ length: 10_000 }, (_, id) => todo(id));
    const store = inApp(() => new EntityStore(rows, { id: (row) => (calls++, row.id) }));
    store.update(0, { title: 'x' });
    calls = 0;
    store.update([1, 2], { title: 'x' });
    store.remove([4, 3, 4]);
    expect(calls).toBeLessThan(50);
    expect(store.snapshot().slice(1, 4)).toEqual([todo(1, 'x'), todo(2, 'x'), todo(5)]);
  });

  it('compares few rows for each write to a sorted list, and for its undo', () => {
    let calls = 0;
    const rows = Array.from({ length: 10_000 }, (_, id) => todo(id, `${id}`));
    const sort = (a: Todo, b: Todo) => (calls++, +a.title - +b.title);
    const store = inApp(() => new EntityStore(rows, { sort }));
    const history = undoHistory(store);
    for (const write of [
      () => store.add(todo('a', '5000.5')),
      () => store.remove(7),
      () => store.upsert([todo(8, '9000.5'), todo('b', '-1')]),
      () => store.update(9, { title: '20000' }),
      () => history.undo(),
      () => store.update([10, 11], { title: '3' }),
    ]) {
      calls = 0;
      expect(write()).toBeTrue();
      expect(calls).toBeLessThan(60);
      expect(
        [...store.snapshot()].sort(sort).every((row, at) => row === store.snapshot()[at]),
      ).toBeTrue();
    }
  });

  it('sorts all rows again when the order has changed direction', () => {
    let direction = 1;
    const store = inApp(
      () => new EntityStore([todo(1), todo(3)], { sort: (a, b) => direction * (+a.id - +b.id) }),
    );
    direction = -1;
    store.add(todo(2));
    expect(store.ids()).toEqual([3, 2, 1]);
  });
});
