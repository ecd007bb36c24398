import { EntityStore, lens, SignalStore, undoHistory } from 'ngx-signal-store';
import { collected, inApp, startApp } from '../../spec-support/app';

describe('undoHistory, on rows and other objects,', () => {
  beforeEach(() => startApp());

  it('keeps the identity of rows that only move, and survives cycles', () => {
    const cyclic = (name: string) => {
      const node = { name, children: [] as object[] };
      node.children.push({ parent: node });
      return node;
    };
    const store = inApp(
      () => new SignalStore({ rows: [1, 2, 3].map((id) => ({ id, tags: [] })), tree: cyclic('a') }),
    );
    const history = undoHistory(store);
    store.setState(({ rows }) => ({ rows: rows.slice(1), tree: cyclic('b') }));
    history.undo();
    expect([
      store.snapshot().rows.every((row, at) => row === store.initialState.rows[at]),
      store.snapshot().tree.name,
    ]).toEqual([true, 'a']);
  });

  it('has nothing to undo on a row that is gone', () => {
    const list = inApp(() => new EntityStore([{ id: 1, n: 0 }]));
    const histories = [undoHistory(list.item(1)), undoHistory(new SignalStore(list.item(1)))];
    list.update(1, { n: 1 });
    list.remove(1);
    expect(histories.map(({ canUndo }) => canUndo())).toEqual([false, false]);
  });

  it('restores a class instance, a symbol key and a list with a repeated id as they were', () => {
    class Money {
      readonly currency = 'EUR';
      readonly #cents: number;
      constructor(cents: number) {
        this.#cents = cents;
      }
      valueOf() {
        return this.#cents;
      }
    }
    const note = Symbol();
    const rows = [
      { id: 1, n: 1 },
      { id: 1, n: 2 },
    ];
    const store = inApp(() => new SignalStore({ price: new Money(1), [note]: 'a', rows }));
    const history = undoHistory(store);
    store.setState({ price: new Money(2), [note]: 'b' });
    new EntityStore(store.slice('rows')).update(1, { n: 5 });
    history.undo();
    history.undo();
    expect([+store.snapshot().price, store.snapshot()[note], store.snapshot().rows]).toEqual([
      1,
      'a',
      rows,
    ]);
  });

  it("treats a store's own id key like any other", () => {
    const store = inApp(() => new SignalStore({ id: 1, theme: 'light' }));
    const history = undoHistory(store);
    store.set('id', 2);
    history.skip(() => store.set('theme', 'dark'));
    history.undo();
    expect(store.snapshot()).toEqual({ id: 1, theme: 'dark' });
  });

  it('uses the id option of a list behind a lens', () => {
    const store = inApp(() => new SignalStore<{ items?: { sku: string; n: number }[] }>({}));
    const items = lens(store, {
      get: ({ items }) => items ?? [],
      set: (state, items) => ({ ...state, items }),
    });
    const list = new EntityStore<{ sku: string; n: number }, string>(items, {
      id: ({ sku }) => sku,
    });
    list.setAll(['a', 'b'].map((sku) => ({ sku, n: 0 })));
    const history = undoHistory(store);
    list.remove('a');
    history.skip(() => list.update('b', { n: 1 }));
    history.undo();
    expect(list.snapshot().map(({ sku, n }) => sku + n)).toEqual(['a0', 'b1']);
  });

  it('keeps no copy of the list for a step', async () => {
    const list = inApp(() => new EntityStore([1, 2, 3].map((id) => ({ id, n: 0 }))));
    const history = undoHistory(list);
    const lists = [1, 2, 3, 4].map((n) => (list.update(1, { n }), new WeakRef(list.snapshot())));
    list.update(1, { n: 5 });
    expect([await collected(lists), history.undo()]).toEqual([4, true]);
  });
});
