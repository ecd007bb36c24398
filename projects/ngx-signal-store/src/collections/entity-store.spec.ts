import { Component, input, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { EntityStore, SignalStore, undoHistory } from 'ngx-signal-store';
import {
  collect,
  collected,
  inApp,
  inScope,
  startApp,
  tick,
  watchAll,
  withCode,
} from '../../spec-support/app';

interface Todo {
  id: string | number;
  title: string;
}

const todo = (id: Todo['id'], title = ''): Todo => ({ id, title });
const create = (...ids: Todo['id'][]) => inApp(() => new EntityStore(ids.map((id) => todo(id))));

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

  describe('with class instances as rows', () => {
    const secrets = new WeakMap<object, number>();
    class Plain {
      id = 1;
      title = 'a';
      get shout() {
        return this.title.toUpperCase();
      }
    }
    class Private extends Plain {
      readonly #price = 5;
      price() {
        return this.#price;
      }
    }
    class Hidden extends Plain {
      constructor() {
        super();
        secrets.set(this, 5);
      }
      get price() {
        return secrets.get(this);
      }
    }
    class OwnAccessor extends Plain {
      constructor() {
        super();
        Object.defineProperty(this, 'size', { get: () => this.title.length, enumerable: true });
      }
    }

    it('keeps the getters of one that can be copied', () => {
      const store = inApp(() => new EntityStore([new Plain()]));
      store.update(1, { title: 'b' });
      expect(store.item(1)()?.shout).toBe('B');
    });

    it('updates one with a static #private, and refuses a change that a setter would have to make', () => {
      class Counted extends Plain {
        static #count = 0;
        static next() {
          return ++this.#count;
        }
        get name() {
          return this.title;
        }
        set name(name: string) {
          this.title = name;
        }
      }
      const store = inApp(() => new EntityStore([new Counted()]));
      expect(store.update(1, { title: 'b' })).toBeTrue();
      expect(() => store.update(1, { name: 'c' })).toThrowMatching(withCode('bad-argument'));
    });

    for (const Row of [Private, Hidden, OwnAccessor]) {
      it(`refuses to change a field of a ${Row.name}, but replaces it`, () => {
        const [row, next] = [new Row(), new Row()];
        const store = inApp(() => new EntityStore<Plain>([row]));
        for (const write of [
          () => store.update(1, { title: 'b' }),
          () => store.upsert(Object.assign(new Row(), { title: 'b' })),
          () => store.item(1).slice('title').set('b'),
        ]) {
          expect(write).toThrowMatching(withCode('bad-argument'));
        }
        expect(store.item(1)()).toBe(row);
        store.upsert(next, { replace: true });
        expect(store.item(1)()).toBe(next);
      });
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

  /**
   * Runs some work, and gives references to the objects that it returns. The engine's own caches may
   * hold the last objects that the code has seen, so more of the same work follows, which is not counted.
   */
  function refsFrom(work: (id: number) => object[]) {
    const refs = Array.from({ length: 200 }, (_, id) => work(id).map((each) => new WeakRef(each)));
    for (let id = 200; id < 205; id++) work(id);
    return refs.flat();
  }

  it('holds no memory for rows that have come and gone', async () => {
    const store = create();
    const refs = refsFrom((id) => {
      store.add(todo(id));
      const row = inApp(() => new SignalStore(store.item(id)));
      const held = [row.state(), store.item(id), row];
      store.remove(id);
      store.item(id)();
      return held;
    });
    expect(await collected(refs)).toBe(refs.length);
    expect(store.count()).toBe(0);
  });

  it('lets go of cleared rows, and is let go of by a parent that outlives it', async () => {
    const parent = inApp(() => new SignalStore({ rows: [todo(1)] }));
    const store = create();
    const refs = refsFrom((at) => {
      const [row, id] = [todo(at), ({ id }: Todo) => id];
      store.add(row);
      inScope(() => new EntityStore(parent.slice('rows'), { id }).item(1)())[1]();
      return [row, id];
    });
    store.clear();
    expect(await collected(refs)).toBe(refs.length);
    expect([store.count(), parent.snapshot().rows.length]).toEqual([0, 1]);
  });

  it('does no work once it has ended, for any row of its parent that it was on', () => {
    const orders = inApp(() => new EntityStore([1, 2].map((id) => ({ id, lines: [todo(1)] }))));
    const order = signal(1);
    const id = jasmine.createSpy().and.callFake(({ id }: Todo) => id);
    const [line, destroy] = inScope(() =>
      new EntityStore<Todo>(new SignalStore(orders.item(order)).slice('lines'), { id }).item(1),
    );
    line();
    order.set(2);
    line();
    destroy();
    id.calls.reset();
    for (const at of [1, 2]) orders.update(at, { lines: [todo(1, 'new')] });
    expect(id).not.toHaveBeenCalled();
  });

  it('still reads after it has ended under a living parent', () => {
    const parent = inApp(() => new SignalStore({ rows: [todo(1)] }));
    const [item, destroy] = inScope(() => new EntityStore(parent.slice('rows')).item(1));
    item();
    destroy();
    expect(
      ['a', 'b'].map((title) => (parent.set('rows', [todo(1, title)]), item()?.title)),
    ).toEqual(['a', 'b']);
  });

  describe('a per-row store', () => {
    it('keeps its last value and refuses writes while its row is gone, then follows it again', () => {
      const list = create(1, 2);
      const [row, unread] = [new SignalStore(list.item(1)), new SignalStore(list.item(2))];
      const title = row.select('title');
      const [titles, changes] = [collect(row.select$('title')), collect(row.changes$)];
      list.update([1, 2], { title: 'last' });
      list.clear();
      expect([title(), unread.snapshot().title, row.set('title', 'x'), list.count()]).toEqual([
        'last',
        'last',
        false,
        0,
      ]);
      list.add(todo(1, 'back'));
      expect([title(), titles, changes.length]).toEqual(['back', ['', 'last', 'back'], 2]);
    });

    it('resets to its value when first read', () => {
      const list = create();
      list.add(todo(1, 'first'));
      const row = new SignalStore(list.item(1));
      row.set('title', 'edited');
      row.resetState();
      expect([row.snapshot(), row.initialState]).toEqual([todo(1, 'first'), todo(1, 'first')]);
    });

    it('follows a signal of an id, also as an observable', () => {
      const list = inApp(() => new EntityStore([todo(1, 'a'), todo(2, 'b')]));
      const id = signal(1);
      const row = new SignalStore(list.item(id));
      const titles = collect(row.select$('title'));
      id.set(2);
      tick();
      row.set('title', 'c');
      expect([titles, row.firstState.title, list.item(1)()?.title]).toEqual([
        ['a', 'b', 'c'],
        'b',
        'a',
      ]);
    });

    it('can be mounted on a required input', () => {
      const list = inApp(() => new EntityStore([todo(1, 'a')]));
      @Component({ template: '{{ title() }}' })
      class Item {
        readonly id = input.required<number>();
        readonly row = new SignalStore(list.item(this.id), { plugins: [{}] });
        readonly title = this.row.select('title');
      }
      const fixture = TestBed.createComponent(Item);
      list.update(1, { title: 'b' });
      fixture.componentRef.setInput('id', 1);
      fixture.detectChanges();
      expect(fixture.nativeElement.textContent).toBe('b');
    });
  });
});
