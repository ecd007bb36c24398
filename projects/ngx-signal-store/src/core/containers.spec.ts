import {
  EntityStore,
  memoryStorage,
  persistenceOf,
  PersistOptions,
  SignalStore,
  undoHistory,
} from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';
import { attempt, refetch } from '../../spec-support/calls';
import { Lazy, LAZY, LAZY_PLACES } from '../../spec-support/lazy-places';

describe('a container that starts missing', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

  const create = () => inApp(() => new SignalStore(LAZY));
  function openTabs(options: PersistOptions<Lazy> = {}) {
    const persist = { storage: memoryStorage(), sync: true, debounce: 60_000, ...options };
    const tabs = [0, 1].map(() => inApp(() => new SignalStore(LAZY, { name: 'lazy', persist })));
    const save = async (...order: number[]) => {
      for (const tab of order) await persistenceOf(tabs[tab]).flush();
    };
    return { tabs, save };
  }

  for (const [name, [add, read]] of Object.entries(LAZY_PLACES)) {
    const itemsIn = (store: SignalStore<Lazy>) => read(store.snapshot())?.sort();

    describe(`in ${name}`, () => {
      it('keeps what two tabs put there', async () => {
        const { tabs, save } = openTabs();
        tabs.forEach((tab, at) => [add(tab, at + 1), add(tab, at + 3)]);
        await save(0, 1, 0);
        expect(tabs.map(itemsIn)).toEqual([
          [1, 2, 3, 4],
          [1, 2, 3, 4],
        ]);
      });

      for (const optimistic of [true, false]) {
        for (const [outcome, items] of [
          ['succeed', [1, 2]],
          ['fail', [2]],
        ] as const) {
          it(`keeps what a tab adds during a call that is to ${outcome}, with optimistic: ${optimistic}`, async () => {
            const { tabs, save } = openTabs({ optimistic });
            const call = attempt(() => add(tabs[0], 1));
            add(tabs[1], 2);
            await save(0, 1, 0);
            call[outcome]();
            await save(0, 1);
            expect(tabs.map(itemsIn)).toEqual([[...items], [...items]]);
          });
        }
      }

      for (const back of ['undo', 'rollback']) {
        for (const order of [
          [0, 1, 0],
          [1, 0, 1],
        ]) {
          it(`keeps another tab's unsaved item through the ${back} of its creation, when tab ${order[0]} saves first`, async () => {
            const { tabs, save } = openTabs();
            const history = undoHistory(tabs[0]);
            const call = attempt(() => add(tabs[0], 1));
            if (back === 'undo') call.succeed();
            await save(0, 1);
            add(tabs[1], 2);
            (back === 'undo' ? history.undo : call.fail)();
            expect(tabs[0].snapshot()).toEqual(LAZY);
            await save(...order);
            expect(tabs.map(itemsIn)).toEqual([[2], [2]]);
          });
        }
      }

      it('goes back to missing in every tab if nobody else has added to it, and comes back with a redo', async () => {
        const { tabs, save } = openTabs();
        const history = undoHistory(tabs[0]);
        add(tabs[0], 1);
        await save(0, 1);
        history.undo();
        await save(0, 1);
        expect(tabs.map((tab) => tab.snapshot())).toEqual([LAZY, LAZY]);
        history.redo();
        add(tabs[1], 2);
        await save(1, 0, 1);
        expect(tabs.map(itemsIn)).toEqual([
          [1, 2],
          [1, 2],
        ]);
      });

      it('is created again by a tab that was filling it when its creation was undone', async () => {
        const { tabs, save } = openTabs();
        const history = undoHistory(tabs[0]);
        add(tabs[0], 1);
        await save(0, 1);
        history.undo();
        await save(0);
        add(tabs[1], 2);
        history.redo();
        await save(1, 0, 1);
        expect(tabs.map(itemsIn)).toEqual([
          [1, 2],
          [1, 2],
        ]);
      });

      it("keeps another tab's items when two calls that added to it fail in turn", async () => {
        const { tabs, save } = openTabs();
        const calls = [1, 2].map((id) => attempt(() => add(tabs[0], id)));
        await save(0, 1);
        calls[0].fail();
        add(tabs[1], 7);
        await save(1, 0);
        calls[1].fail();
        await save(0, 1);
        expect(tabs.map(itemsIn)).toEqual([[7], [7]]);
      });

      it("keeps another tab's item when a direct write is undone during a call that is not saved", async () => {
        const { tabs, save } = openTabs({ optimistic: false });
        const history = undoHistory(tabs[0]);
        const call = attempt(() => add(tabs[0], 1));
        add(tabs[0], 2);
        await save(0, 1);
        add(tabs[1], 7);
        history.undo();
        await save(1, 0);
        call.fail();
        await save(0, 1);
        expect(tabs.map(itemsIn)).toEqual([[7], [7]]);
      });

      it('stays for a skipped write when its creation is undone', () => {
        const store = create();
        const history = undoHistory(store);
        add(store, 1);
        history.skip(() => add(store, 2));
        history.undo();
        expect(itemsIn(store)).toEqual([2]);
      });

      it('goes back to missing when all calls that added to it fail, in any order', () => {
        for (const order of [
          [0, 1, 2],
          [2, 0, 1],
        ]) {
          const store = create();
          const calls = [1, 2, 3].map((id) => attempt(() => add(store, id)));
          const left = order.map((at) => (calls[at].fail(), itemsIn(store)?.length));
          expect([left, store.snapshot()]).toEqual([[2, 1, undefined], LAZY]);
        }
      });
    });
  }

  for (const [outcome, ids] of [
    ['succeed', [1, 2, 3, 9]],
    ['fail', [1, 2, 3]],
  ] as const) {
    it(`keeps the rows of a reply that arrives during a call that is to ${outcome}`, () => {
      const list = new EntityStore(create().slice('byProject', 'p'));
      const call = attempt(() => list.add({ id: 9 }));
      refetch(() => list.setAll([{ id: 1 }, { id: 2 }, { id: 3 }]));
      expect([...list.ids()].sort()).toEqual([1, 2, 3, 9]);
      call[outcome]();
      expect([...list.ids()].sort()).toEqual([...ids]);
    });
  }

  it('is one value if it is an object that was written whole', async () => {
    const { tabs, save } = openTabs();
    tabs[0].set('user', { name: 'Ann', token: 'secret' });
    tabs[0].slice('user', 'name').set('Anna');
    tabs[1].set('user', { name: 'Bob' });
    await save(0, 1, 0);
    expect(tabs.map((tab) => tab.snapshot().user)).toEqual([{ name: 'Bob' }, { name: 'Bob' }]);
  });

  it('is one value once it has been written whole, also beside one that is being filled', async () => {
    for (const fillsFirst of [true, false]) {
      const { tabs, save } = openTabs();
      if (fillsFirst) tabs[0].slice('user', 'name').set('');
      tabs[0].set('user', { name: 'Ann', token: 'secret' });
      tabs[1].slice('user', 'name').set('Bob');
      await save(0, 1, 0);
      expect(tabs.map((tab) => tab.snapshot().user)).toEqual([{ name: 'Bob' }, { name: 'Bob' }]);
    }
  });

  it("is one value once a task's result has written it whole", async () => {
    const { tabs, save } = openTabs();
    for (const tab of tabs) tab.slice('user', 'name').set('');
    refetch(() => tabs[0].set('user', { name: 'Ann', token: 'secret' }));
    refetch(() => tabs[1].set('user', { name: 'Bob' }));
    await save(0, 1, 0);
    expect(tabs.map((tab) => tab.snapshot().user)).toEqual([{ name: 'Bob' }, { name: 'Bob' }]);
  });

  it('is removed for good, even if it was created during an open call', async () => {
    const { tabs, save } = openTabs();
    attempt(() => tabs[0].set('todos', []));
    tabs[0].slice('user', 'name').set('Ann');
    await save(0, 1);
    tabs[1].slice('user', 'token').set('secret');
    tabs[0].set('user', null);
    await save(0, 1, 0);
    expect(tabs.map((tab) => tab.snapshot().user)).toEqual([null, null]);
  });

  it('keeps an optimistic write below it when a reply brings an object with an id', () => {
    const store = inApp(() => new SignalStore<{ user?: { id?: number; theme?: string } }>({}));
    const call = attempt(() => store.slice('user', 'theme').set('dark'));
    refetch(() => store.set('user', { id: 7 }));
    call.succeed();
    expect(store.snapshot().user).toEqual({ id: 7, theme: 'dark' });
  });

  it('still merges after a call that removed it has failed', async () => {
    const { tabs, save } = openTabs();
    tabs.forEach((tab, at) => tab.slice('prefs', `${at}`).set(true));
    attempt(() => tabs[0].set('prefs', undefined)).fail();
    await save(1, 0, 1);
    expect(tabs[1].snapshot().prefs).toEqual({ 0: true, 1: true });
  });

  it('merges if it was written as an empty object and then filled', async () => {
    const { tabs, save } = openTabs();
    tabs.forEach((tab, at) => [tab.set('prefs', {}), tab.slice('prefs', `${at}`).set(true)]);
    await save(0, 1, 0);
    expect(tabs[0].snapshot().prefs).toEqual({ 0: true, 1: true });
  });

  it('changes from null to empty and back, and its removal wins over an edit inside it', async () => {
    const { tabs, save } = openTabs();
    tabs[0].set('todos', []);
    await save(0, 1);
    expect(tabs[1].snapshot().todos).toEqual([]);
    tabs[0].set('todos', null);
    new EntityStore(tabs[1].slice('todos')).add({ id: 1 });
    await save(0, 1, 0);
    expect(tabs.map((tab) => tab.snapshot().todos)).toEqual([null, null]);
  });
});
