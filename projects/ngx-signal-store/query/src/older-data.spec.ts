import { signal } from '@angular/core';
import { dehydrate, hydrate, keepPreviousData, onlineManager } from '@tanstack/query-core';
import { EntityStore, persistenceOf, SignalStore } from 'ngx-signal-store';
import { idbJournal } from 'ngx-signal-store/idb';
import { storeQuery } from 'ngx-signal-store/query';
import { sleep, until } from '../../spec-support/app';
import { Row, row, useQueryTabs } from '../../spec-support/query-tabs';

describe('older data never replaces newer', () => {
  const { openApp, database } = useQueryTabs();

  describe('when a store is created again', () => {
    for (const kind of ['unsaved', 'local storage', 'journal']) {
      it(`with the edits of one that was ${kind}`, async () => {
        const app = await openApp();
        const persist = {
          unsaved: undefined,
          'local storage': {},
          journal: { storage: idbJournal({ database: database() }) },
        }[kind];
        const first = app.page(persist);
        await app.answer(row(1), row(2), row(3));
        first.into.update(1, { name: 'edited' });
        first.into.remove(2);
        if (persist) await first.flush();
        first.leave();
        const second = app.page(persist);
        const shown = [second.list.rows()];
        if (persist) await second.flush();
        app.tick();
        shown.push(second.list.rows());
        const edited = [row(1, 'edited'), row(3)];
        expect([shown, app.waiting.length]).toEqual([
          [kind === 'journal' ? [] : edited, edited],
          persist ? 0 : 1,
        ]);
      });
    }

    it('or keeps what it has and fetches once, if the saved data does not say', async () => {
      const app = await openApp();
      await app.client.prefetchQuery({ queryKey: ['rows'], queryFn: () => [row(1), row(2)] });
      await sleep(2);
      app
        .scope(() => ({
          done: new EntityStore<Row>([], { name: 'rows', persist: true }).add(row(1, 'saved')),
        }))
        .leave();
      const { into } = app.page({});
      expect([into.snapshot(), app.waiting.length]).toEqual([[row(1, 'saved')], 1]);
      await app.answer(row(1, 'new'), row(2));
      expect([into.snapshot(), app.waiting.length]).toEqual([[row(1, 'new'), row(2)], 0]);
    });

    it('and gives saved rows their class back', async () => {
      class Hero {
        constructor(readonly id: number) {}
      }
      const app = await openApp();
      const first = app.page({});
      await app.answer(new Hero(1));
      first.leave();
      const { into, list } = app.page({});
      list.reload();
      await app.answer(new Hero(1));
      expect(into.snapshot()[0]).toBeInstanceOf(Hero);
    });
  });

  describe('in a list inside a row', () => {
    async function boards() {
      const [app, id] = [await openApp(), signal(1)];
      const boards = app.scope(() => new EntityStore<{ id: number; cards?: Row[] }>([]));
      const mount = () =>
        app.scope(() => {
          const into = new EntityStore(boards.item(id).slice('cards'));
          return {
            into,
            list: storeQuery(() => ({ queryKey: [id()], queryFn: app.queryFn }), { into }),
          };
        });
      return { app, id, boards, mount };
    }

    it('that loads after the reply', async () => {
      const { app, boards: store, mount } = await boards();
      const { list } = mount();
      await app.answer(row(7));
      store.add({ id: 1 });
      app.tick();
      expect(list.rows()).toEqual([row(7)]);
    });

    it('after a move to another row and back, and a new mount', async () => {
      const { app, id, boards: store, mount } = await boards();
      store.add([{ id: 1 }, { id: 2 }]);
      const first = mount();
      await app.answer(row(7), row(8));
      first.list.reload();
      first.into.update(7, { name: 'edited' });
      first.into.remove(8);
      id.set(2);
      app.waiting.shift()!.resolve([row(7), row(8)]);
      await until(() => app.waiting.length);
      await app.answer(row(9));
      id.set(1);
      app.tick();
      first.leave();
      expect(mount().list.rows()).toEqual([row(7, 'edited')]);
      expect(store.item(2)()?.cards).toEqual([row(9)]);
    });
  });

  const NAMING: Record<string, (store: EntityStore<Row>) => unknown> = {
    update: (store) => store.update(1, { done: true }),
    'update of several': (store) => store.update([1], { done: true }),
    upsert: (store) => store.upsert({ id: 1, done: true }),
    "a field's slice": (store) => store.item(1).slice('done').set(true),
  };
  for (const [name, write] of Object.entries(NAMING)) {
    for (const hasLoaded of [true, false]) {
      it(`when ${name} names a field of a row that ${hasLoaded ? 'has that value' : 'has not loaded'}`, async () => {
        const app = await openApp();
        const { into, list } = app.page();
        await app.answer(...(hasLoaded ? [{ id: 1, done: true }] : []));
        list.reload();
        app.call(() => write(into)).succeed();
        await app.answer({ id: 1, name: 'new', done: false });
        expect(into.snapshot()).toEqual([{ id: 1, name: 'new', done: true }]);
      });
    }
  }

  it('but an updater and a whole row count only for what they change', async () => {
    const app = await openApp();
    const { into, list } = app.page();
    await app.answer(row(1), row(2));
    list.reload();
    into.update(1, ({ name }) => ({ name }));
    into.item(2).set({ ...row(2), done: true });
    await app.answer(row(1, 'new'), { ...row(2, 'new'), done: false });
    expect(into.snapshot()).toEqual([row(1, 'new'), { ...row(2, 'new'), done: true }]);
  });

  for (const when of ['during the first request', 'after an edit']) {
    it(`when an old cache is restored ${when}`, async () => {
      const old = await openApp();
      old.page();
      await old.answer(row(1), row(2));
      const cache = JSON.parse(JSON.stringify(dehydrate(old.client)));
      const app = await openApp();
      const { into, list } = app.page();
      if (when === 'after an edit') into.upsert(row(1, 'edited'));
      hydrate(app.client, cache);
      expect(list.rows()).toEqual([row(1, when === 'after an edit' ? 'edited' : 'old'), row(2)]);
      await app.answer(row(1, 'new'), row(2, 'new'));
      expect(list.rows()).toEqual([
        row(1, when === 'after an edit' ? 'edited' : 'new'),
        row(2, 'new'),
      ]);
    });
  }

  for (const how of ['waits offline', 'is tried again']) {
    it(`and a request that ${how} dates from when it is sent`, async () => {
      const app = await openApp();
      onlineManager.setOnline(how !== 'waits offline');
      const { into } = app.page(undefined, {}, { retry: 1, retryDelay: 20 });
      app.waiting.shift()?.reject('down');
      await sleep();
      into.upsert(row(1, 'meanwhile'));
      onlineManager.setOnline(true);
      await until(() => app.waiting.length);
      await app.answer(row(1, 'new'));
      expect(into.snapshot()).toEqual([row(1, 'new')]);
    });
  }

  it("in a list under the key 'lens', which is no lens", async () => {
    const app = await openApp();
    const into = app.scope(
      () =>
        new EntityStore(
          new SignalStore({ lens: [] as Row[] }, { name: 'state', persist: true }).slice('lens'),
        ),
    );
    const list = app.scope(() => app.query({ into }));
    into.update(1, { name: 'mine' });
    await app.answer(row(1));
    expect(list.rows()).toEqual([row(1, 'mine')]);
  });

  it('in a placeholder, whose rows are listed and not written', async () => {
    const [app, key] = [await openApp(), signal(0)];
    const into = app.scope(() => new EntityStore<Row>([]));
    const placeholderData = (previous?: Row[]) => keepPreviousData(previous) ?? [row(8)];
    const list = app.scope(() =>
      storeQuery(() => ({ queryKey: [key()], queryFn: app.queryFn, placeholderData }), { into }),
    );
    expect([list.rows(), into.count()]).toEqual([[row(8)], 0]);
    await app.answer(row(1), row(2));
    into.remove(1);
    key.set(1);
    expect(list.rows()).toEqual([row(2)]);
  });

  it("in a list behind a key of a state, and none of it is the next user's", async () => {
    const app = await openApp();
    const into = app.scope(
      () =>
        new EntityStore(
          new SignalStore({ rows: [] as Row[] }, { name: 'state', persist: true }).slice('rows'),
        ),
    );
    app.scope(() => app.query({ into }));
    into.update(777, { name: 'private' });
    await persistenceOf(into).flush();
    expect(JSON.stringify(localStorage)).toContain('777');
    await app.logOut();
    app.tick();
    app.waiting.shift();
    await app.answer(row(1));
    expect(JSON.stringify(localStorage)).not.toContain('777');
  });
});
