import { EntityStore, SignalStore, undoHistory } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import { inApp, startApp } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import { docOf, exchange } from '../../spec-support/docs';
import { LAZY, LAZY_PLACES } from '../../spec-support/lazy-places';

describe('a shared container that starts missing', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

  function device(id: number) {
    const [doc, store] = [docOf(id), inApp(() => new SignalStore(LAZY))];
    bindYDoc(store, doc);
    return { doc, store, todos: new EntityStore(store.slice('todos')) };
  }
  type Device = ReturnType<typeof device>;
  const sync = (...devices: Device[]) => exchange(...devices.map(({ doc }) => doc));
  const rows = (count: number) => Array.from({ length: count }, (_, id) => ({ id }));

  for (const [name, [add, read]] of Object.entries(LAZY_PLACES)) {
    const itemsIn = ({ store }: Device) => read(store.snapshot())?.sort();

    it(`keeps what two devices put in ${name}`, () => {
      const [a, b, late] = [1, 2, 3].map(device);
      add(a.store, 1);
      attempt(() => add(b.store, 2)).succeed();
      sync(a, b, late);
      expect([a, b, late].map(itemsIn)).toEqual([
        [1, 2],
        [1, 2],
        [1, 2],
      ]);
    });

    it(`keeps another device's item in ${name} when a call fails whose write was undone and redone`, () => {
      const [a, b] = [1, 2].map(device);
      const history = undoHistory(a.store);
      const call = attempt(() => add(a.store, 1));
      history.undo();
      history.redo();
      add(b.store, 7);
      sync(a, b);
      call.fail();
      sync(a, b);
      expect([a, b].map(itemsIn)).toEqual([[7], [7]]);
    });

    it(`keeps the document's item in ${name} beside one from before the binding`, () => {
      const [a, doc, store] = [device(1), docOf(2), inApp(() => new SignalStore(LAZY))];
      add(a.store, 1);
      exchange(a.doc, doc);
      add(store, 2);
      bindYDoc(store, doc);
      exchange(a.doc, doc);
      expect(itemsIn(a)).toEqual([1, 2]);
    });

    it(`stays in ${name} when its creation is undone, for what another device is adding`, () => {
      const [a, b] = [1, 2].map(device);
      const history = undoHistory(a.store);
      add(a.store, 1);
      sync(a, b);
      add(b.store, 2);
      history.undo();
      expect(itemsIn(a)).toEqual([]);
      sync(a, b);
      expect([a, b].map(itemsIn)).toEqual([[2], [2]]);
    });
  }

  it('is removed again by a redo', () => {
    const { store, todos } = device(1);
    todos.add({ id: 1 });
    const history = undoHistory(store);
    store.set('todos', null);
    history.undo();
    history.redo();
    expect(store.snapshot().todos).toBeNull();
  });

  it('shows its rows on a device that identifies them by another field', () => {
    const byText = ({ store }: Device) =>
      new EntityStore(store.slice('byProject', 'p'), { id: ({ id }) => `#${id}` });
    const [a, b, c, d] = [1, 2, 3, 4].map(device);
    a.store.slice('byProject', 'p').set(rows(2));
    byText(c).setAll(rows(2));
    sync(a, b);
    sync(c, d);
    expect([byText(b).snapshot(), d.store.snapshot().byProject['p']]).toEqual([rows(2), rows(2)]);
  });

  // The device with the higher id wins a conflict.
  for (const ids of [
    [1, 2],
    [2, 1],
  ]) {
    it(`keeps 200 rows when device ${ids[1]} adds one or writes an empty list before its first sync`, () => {
      const counts = [
        (b: Device) => b.todos.add({ id: 999 }),
        (b: Device) => b.store.set('todos', []),
      ].map((write) => {
        const [a, b] = ids.map(device);
        a.todos.setAll(rows(200));
        write(b);
        sync(a, b);
        return [a.todos.count(), b.todos.count()];
      });
      expect(counts).toEqual([
        [201, 201],
        [200, 200],
      ]);
    });

    it(`is not blended when devices ${ids} fill it and then write it whole`, () => {
      const [a, b] = ids.map(device);
      for (const { store } of [a, b]) store.slice('user', 'name').set('');
      a.store.set('user', { name: 'Ann', token: 'secret' });
      attempt(() => b.store.slice('user').set({ name: 'Bob' })).succeed();
      sync(a, b);
      const user = ids[0] > ids[1] ? { name: 'Ann', token: 'secret' } : { name: 'Bob' };
      expect([a, b].map(({ store }) => store.snapshot().user)).toEqual([user, user]);
    });

    it(`merges by field once devices ${ids} have both written to it`, () => {
      const [a, b] = ids.map(device);
      a.store.slice('user', 'name').set('');
      sync(a, b);
      b.store.slice('user', 'token').set('old');
      sync(a, b);
      a.store.set('user', { name: 'Ann', token: 'old' });
      b.store.slice('user', 'token').set('new');
      sync(a, b);
      expect(b.store.snapshot().user).toEqual({ name: 'Ann', token: 'new' });
    });

    for (const again of [[], [{ id: 8 }]]) {
      it(`keeps others' rows when device ${ids[1]} removes its own before its first sync, and adds ${again.length}`, () => {
        const [a, b] = ids.map(device);
        a.todos.setAll(rows(2));
        b.todos.add({ id: 9 });
        b.store.set('todos', null);
        for (const row of again) b.todos.add(row);
        sync(a, b);
        sync(a, b);
        for (const { todos } of [a, b]) {
          expect(todos.snapshot()).toEqual(jasmine.arrayWithExactContents([...rows(2), ...again]));
        }
      });
    }

    it(`does not get removed rows back from a device that was offline, with devices ${ids}`, () => {
      const [old, [b, offline]] = [docOf(ids[0]), [ids[1], 7].map(device)];
      const map = old.getMap('state');
      map.set('layout:1', '');
      map.set('["","todos"]', JSON.stringify({ value: rows(2), id: '1.0' }));
      exchange(old, offline.doc);
      map.set('["","todos"]', JSON.stringify({ value: null }));
      b.todos.add({ id: 9 });
      exchange(old, b.doc);
      sync(b, offline);
      sync(b, offline);
      expect([b.todos.ids(), offline.todos.ids()]).toEqual([[9], [9]]);
    });

    it(`keeps the rows of a list that release 0.2.0 created on device ${ids[0]}`, () => {
      const [old, [holder, b, late, offline]] = [docOf(ids[0]), [5, ids[1], 6, 7].map(device)];
      old.getMap('state').set('layout:1', '');
      old.getMap('state').set('["","todos"]', JSON.stringify({ value: rows(3), id: '1.0' }));
      exchange(old, holder.doc, offline.doc);
      offline.todos.remove(1);
      holder.todos.remove(0);
      b.todos.add({ id: 9 });
      sync(holder, b);
      sync(holder, b, late, offline);
      for (const { todos } of [holder, b, late, offline]) {
        expect([...todos.ids()].sort()).toEqual([2, 9]);
      }
    });

    it(`is removed by device ${ids[0]} with what is being added to it, and starts afresh`, () => {
      const [a, b] = ids.map(device);
      a.todos.add({ id: 1 });
      sync(a, b);
      b.todos.add({ id: 2 });
      a.store.set('todos', null);
      a.todos.add({ id: 3 });
      sync(a, b);
      sync(a, b);
      expect([a.todos.ids(), b.todos.ids()]).toEqual([[3], [3]]);
    });

    it(`does not get an ended session back from a device that was offline, with devices ${ids}`, () => {
      const [a, b, offline] = [...ids, 7].map(device);
      a.store.set('user', { name: 'Ann', token: 'secret' });
      sync(a, offline);
      a.store.set('user', null);
      b.store.slice('user', 'name').set('Bob');
      sync(a, b);
      exchange(a.doc, offline.doc);
      sync(a, b, offline);
      expect([a, b, offline].map(({ store }) => store.snapshot().user?.token)).toEqual([
        undefined,
        undefined,
        undefined,
      ]);
    });

    it(`starts afresh when device ${ids[0]} removes it while it is empty`, () => {
      const [a, b] = ids.map(device);
      a.store.set('todos', []);
      sync(a, b);
      b.todos.add({ id: 2 });
      a.store.set('todos', null);
      a.todos.add({ id: 3 });
      sync(a, b);
      sync(a, b);
      expect([a.todos.ids(), b.todos.ids()]).toEqual([[3], [3]]);
    });

    for (const [how, write] of Object.entries({
      'writes it whole too': ({ store }: Device) => store.set('user', { name: 'Bob' }),
      'fills it': ({ store }: Device) => store.slice('user', 'name').set('Bob'),
    })) {
      it(`is one value if device ${ids[0]} writes it whole and the other ${how}`, () => {
        const [a, b] = ids.map(device);
        a.store.set('user', { name: 'Ann', token: 'secret' });
        write(b);
        sync(a, b);
        sync(a, b);
        const user = ids[0] > ids[1] ? { name: 'Ann', token: 'secret' } : { name: 'Bob' };
        expect([a, b].map(({ store }) => store.snapshot().user)).toEqual([user, user]);
      });
    }
  }

  // This fails: the rows are copied into the second list before their removal is known.
  xit('stays removed while another device removes its own and creates it again', () => {
    const [a, b, c] = [1, 2, 3].map(device);
    a.todos.add({ id: 4 });
    b.todos.add({ id: 2 });
    b.store.set('todos', null);
    b.todos.add({ id: 6 });
    sync(a, c);
    c.store.set('todos', null);
    for (let round = 0; round < 3; round++) sync(a, b, c);
    expect(c.todos.ids()).not.toContain(4);
  });
});
