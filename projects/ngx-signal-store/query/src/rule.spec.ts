import { HttpBackend } from '@angular/common/http';
import { signal } from '@angular/core';
import { dehydrate, hydrate, keepPreviousData, onlineManager } from '@tanstack/query-core';
import { EntityStore, memoryStorage, persistenceOf, SignalStore } from 'ngx-signal-store';
import { RestStore } from 'ngx-signal-store/http';
import { idbJournal } from 'ngx-signal-store/idb';
import { storeInfiniteQuery, storeQuery } from 'ngx-signal-store/query';
import { sleep, until } from '../../spec-support/app';
import { Row, row, useQueryTabs } from '../../spec-support/query-tabs';
import { Server } from '../../spec-support/simulation/server';

describe('older data never replaces newer', () => {
  const tabs = useQueryTabs();
  const { database } = tabs;
  let server: Server;
  beforeEach(() => (server = new Server()));
  const openApp = () =>
    tabs.openApp(undefined, [{ provide: HttpBackend, useValue: server.backendFor(0) }]);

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

  for (const kind of ['text', 'journal']) {
    describe(`across tabs that share a ${kind}`, () => {
      async function twoTabs() {
        const memory = memoryStorage();
        const storage =
          kind === 'text' ? { ...memory, shared: true } : idbJournal({ database: database() });
        const open = async () => {
          const app = await openApp();
          const page = app.page({ storage, debounce: 60_000 });
          await page.flush();
          await app.answer(row(1), row(2));
          return { ...app, ...page };
        };
        const [a, b] = [await open(), await open()];
        const save = async (...order: (typeof a)[]) => {
          for (const { flush } of order) await flush().then(() => sleep(5));
        };
        await save(a, b, a);
        const names = () =>
          [a, b].map(({ into }) =>
            into
              .snapshot()
              .map(({ name }) => name)
              .join(),
          );
        const ask = async ({ list }: typeof a) => (await sleep(2), list.reload(), await sleep(2));
        return { a, b, save, names, ask };
      }

      for (const isHeard of [true, false]) {
        it(`when a call succeeds during the other's request, which ${isHeard ? 'hears' : 'does not hear'} of it in time`, async () => {
          const { a, b, save, names, ask } = await twoTabs();
          const call = a.call(() => [a.into.update(1, { name: 'mine' }), a.into.remove(2)]);
          await save(a, b);
          await ask(b);
          call.succeed();
          if (isHeard) await save(a, b);
          await b.answer(row(1), row(2));
          if (isHeard) expect(names()).toEqual(['mine', 'mine']);
          await save(b);
          expect(names()[0]).toBe('mine');
          await save(a, b, a);
          expect(names()).toEqual(['mine', 'mine']);
        });
      }

      for (const first of ['earlier', 'later']) {
        it(`when the ${first} of two replies is saved first`, async () => {
          const { a, b, save, names, ask } = await twoTabs();
          await ask(a);
          await ask(b);
          await a.answer(row(1, 'v1'), row(2));
          if (first === 'earlier') await save(a, b);
          await b.answer(row(1, 'v2'), row(2));
          await save(b, a, b);
          expect(names()).toEqual(['v2,old', 'v2,old']);
        });
      }

      it("when a call is rolled back during the other's request", async () => {
        const { a, b, save, names, ask } = await twoTabs();
        const call = a.call(() => a.into.update(1, { name: 'mine' }));
        await save(a, b);
        await ask(b);
        call.fail();
        await save(a, b);
        await b.answer(row(1, 'v2'), row(2));
        await save(b, a);
        expect(names()).toEqual(['v2,old', 'v2,old']);
      });

      it('when the clock is set back after a write', async () => {
        const { a, b, save, names } = await twoTabs();
        a.into.update(1, { name: 'mine' });
        await save(a, b);
        const earlier = Date.now() - 5000;
        spyOn(Date, 'now').and.returnValue(earlier);
        b.list.reload();
        await b.answer(row(1, 'v2'), row(2));
        await save(b, a);
        expect(names()).toEqual(['v2,old', 'v2,old']);
      });
    });
  }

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

  describe('with a RestStore', () => {
    const serve = async (...choices: number[]) => {
      for (const choice of choices) await sleep().then(() => server.step(choice, () => undefined));
    };
    async function rest() {
      const app = await openApp();
      const into = app.scope(
        () => new RestStore<Row>([], { url: '/items', optimistic: true, draftId: () => -1 }),
      );
      return { app, into, list: app.scope(() => app.query({ into } as never)) };
    }

    it('that has written to rows which had not loaded', async () => {
      const { app, into } = await rest();
      void [into.patch({ id: 1, body: { name: 'mine' } }), into.delete(2)];
      await serve(0, 0, 0, 0);
      await app.answer({ ...row(1), done: true }, row(2));
      expect(into.snapshot()).toEqual([{ ...row(1, 'mine'), done: true }]);
    });

    it('whose draft is deleted while a refetch is under way', async () => {
      const { app, into, list } = await rest();
      await app.answer();
      void [into.create({ body: {} }), into.delete(-1)];
      await serve(0, 0);
      list.reload();
      await app.answer({ id: 5 });
      expect(into.snapshot()).toEqual([]);
      list.reload();
      await serve(0, 0);
      await app.answer({ id: 5 });
      expect(into.snapshot()).toEqual([]);
    });

    it('whose reply to a write meets a field that was written since it was sent', async () => {
      const { app, into } = await rest();
      await app.answer(row(1));
      void into.patch({ id: 1, body: { name: 'sent', done: true } });
      into.update(1, { name: 'typed' });
      await serve(0, 0);
      expect(into.snapshot()).toEqual([{ id: 1, name: 'typed', done: true }]);
    });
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

  it('with replace, which removes the fields that a fetched reply lacks', async () => {
    const app = await openApp();
    const { into, list } = app.page(undefined, { replace: true });
    await app.answer({ ...row(1), done: true }, row(2));
    app.client.setQueryData(['rows'], [{ id: 1 }, row(2)]);
    expect(into.item(1)()?.done).toBeTrue();
    list.reload();
    into.update(2, { done: true });
    await app.answer(row(1), { id: 2 });
    expect(into.snapshot()).toEqual([row(1), { id: 2, done: true }]);
  });

  describe('with prune', () => {
    it('which spares other rows, newer ones, and those of an open call', async () => {
      const app = await openApp();
      const { into, list } = app.page(
        undefined,
        { prune: ({ id }) => id < 9 },
        { initialData: [] },
      );
      into.add([1, 2, 3, 4, 9].map((id) => row(id)));
      app.client.setQueryData(['rows'], [row(1)]);
      expect(into.count()).toBe(5);
      const call = app.call(() => into.update(3, { name: 'open' }));
      list.reload();
      into.update(4, { name: 'newer' });
      await app.answer(row(1));
      call.fail();
      expect(into.ids()).toEqual([1, 3, 4, 9]);
    });

    it('which waits for the last page', async () => {
      const app = await openApp();
      const into = app.scope(() => new EntityStore<Row>([row(9)]));
      const feed = app.scope(() =>
        storeInfiniteQuery(
          () => ({
            queryKey: ['feed'],
            queryFn: app.queryFn,
            initialPageParam: 0,
            getNextPageParam: (_, pages) => (pages.length < 2 ? 1 : null),
          }),
          { into, prune: () => true },
        ),
      );
      await app.answer(row(1));
      expect(into.ids()).toEqual([9, 1]);
      feed.loadMore();
      await app.answer(row(2));
      expect(into.ids()).toEqual([1, 2]);
    });
  });

  it('with include, which lists a new row until a later reply decides', async () => {
    const app = await openApp();
    const { into, list } = app.page(undefined, { include: ({ id }) => id < 9 });
    const shown: unknown[] = [];
    const look = () =>
      shown.push(
        list
          .rows()
          .map(({ id }) => id)
          .join(),
      );
    await app.answer(row(1));
    const call = app.call(() => into.add([row(2), row(9)]));
    look();
    list.reload();
    call.succeed();
    await app.answer(row(1));
    look();
    list.reload();
    await app.answer(row(1));
    look();
    expect(shown).toEqual(['2,1', '2,1', '1']);
  });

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
