import {
  EntityStore,
  linkKey,
  memoryStorage,
  persistenceOf,
  SignalStore,
  undoHistory,
} from 'ngx-signal-store';
import { collect, inApp, startApp } from '../../spec-support/app';
import { attempt, refetch } from '../../spec-support/calls';

describe('linkKey', () => {
  function create(options = {}) {
    const store = inApp(
      () => new SignalStore({ search: 'a', sort: 'name', page: 5, offset: 0 }, options),
    );
    linkKey(store, 'offset', { source: ({ page }) => page, value: (page) => page * 10 });
    const link = linkKey(store, 'page', {
      source: ({ search, sort }) => [search, sort],
      value: () => 1,
    });
    const [page, offset] = [store.select('page'), store.select('offset')];
    return { store, link, shown: () => [page(), offset()] };
  }
  beforeEach(() => void startApp());

  it('recomputes a key, and those linked to it, in the same change', () => {
    const { store, shown } = create();
    const changes = collect(store.changes$);
    expect(shown()).toEqual([5, 0]);
    store.set('search', 'b');
    expect([shown(), changes.map(({ action }) => action)]).toEqual([[1, 10], ['set search']]);
  });

  it('leaves the key writable, and lets a write that changes it too win', () => {
    const { store, link, shown } = create();
    store.set('page', 3);
    store.set('offset', 7);
    expect(shown()).toEqual([3, 7]);
    store.setState({ sort: 'price', page: 2 });
    link.disconnect();
    store.set('search', 'b');
    expect(shown()).toEqual([2, 20]);
  });

  it('is not triggered by an undo, a restart or a restore, and is taken back with an optimistic write', async () => {
    const storage = memoryStorage();
    const { store, shown } = create({ name: 'list', persist: { storage } });
    const history = undoHistory(store);
    store.set('search', 'b');
    history.undo();
    attempt(() => store.set('search', 'c')).fail();
    store.setState({ search: 'd', page: 4 });
    store.set('page', 5);
    store.restartState();
    await persistenceOf(store).flush();
    storage.setItem('signal-store:list', '{"search":"saved"}');
    await persistenceOf(store).reload();
    expect([store.snapshot().search, shown()]).toEqual(['saved', [5, 0]]);
  });

  it("does not run for a restart in a task's callback", () => {
    const store = inApp(() => new SignalStore({ search: 'a', page: 5 }));
    linkKey(store, 'page', { source: ({ search }) => search, value: () => 1 });
    store.setState({ search: 'b', page: 2 });
    store.set('page', 5);
    refetch(() => store.restartState());
    expect(store.snapshot()).toEqual({ search: 'a', page: 5 });
  });

  it('follows a list that a mounted store writes', () => {
    const store = inApp(() => new SignalStore({ rows: [{ id: 1 }, { id: 2 }], selected: 2 }));
    linkKey(store, 'selected', {
      source: ({ rows }) => rows,
      value: (rows, { selected }) =>
        rows.some(({ id }) => id === selected) ? selected : rows[0].id,
    });
    new EntityStore(store.slice('rows')).remove(2);
    expect(store.select('selected')()).toBe(1);
  });

  it('runs a link again when a later one changes its source, and ends a cycle', () => {
    const store = inApp(() => new SignalStore({ price: 10, tax: 1, total: 11, a: 0, b: 0 }));
    linkKey(store, 'total', { source: ({ price, tax }) => price + tax, value: (total) => total });
    linkKey(store, 'tax', { source: ({ price }) => price, value: (price) => price / 10 });
    linkKey(store, 'a', { source: ({ price, b }) => [price, b], value: ([, b]) => b + 1 });
    linkKey(store, 'b', { source: ({ a }) => a, value: (a) => a + 1 });
    store.set('price', 100);
    expect(store.snapshot()).toEqual(jasmine.objectContaining({ price: 100, tax: 10, total: 110 }));
  });
});
