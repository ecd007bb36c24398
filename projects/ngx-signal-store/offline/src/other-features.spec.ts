import { createEnvironmentInjector, signal } from '@angular/core';
import { EntityStore, linkKey, memoryStorage } from 'ngx-signal-store';
import { outbox } from 'ngx-signal-store/offline';
import { storeQuery } from 'ngx-signal-store/query';
import { sleep, until } from '../../spec-support/app';
import { Issue, issue, useOutboxes } from '../../spec-support/outbox';

describe('an outbox, beside other features,', () => {
  const { open, next, errors, setOnline, journal } = useOutboxes();
  afterEach(() => expect(errors).toEqual([]));
  type App = Awaited<ReturnType<typeof open>>;
  const LOCAL = { persist: {}, outbox: { storage: 'local' } } as const;

  function query(app: App, config = {}, into = app.issues) {
    const replies: ((rows: Issue[]) => void)[] = [];
    const queryFn = () => new Promise<Issue[]>((resolve) => replies.push(resolve));
    const list = app.inject(() =>
      storeQuery(() => ({ queryKey: ['issues'], queryFn, networkMode: 'always' }), {
        into,
        ...config,
      }),
    );
    app.tick();
    const answer = async (...rows: Issue[]) => {
      await until(() => replies.length);
      replies.shift()!(rows);
      await sleep(5);
      app.tick();
    };
    return { list, answer, replies };
  }

  it('keeps a linked key at the success', async () => {
    const app = await open();
    app.inject(() =>
      linkKey(app.store, 'total', { source: (s) => s.issues.length, value: (n) => n }),
    );
    void app.create(issue('draft'));
    expect(app.store.snapshot().total).toBe(3);
    (await next()).resolve(issue(7));
    await app.waitsFor(0);
    expect(app.store.snapshot().total).toBe(3);
  });

  it("applies an old key's call after a call of another key has succeeded", async () => {
    const team = signal('a');
    const app = await open({ persist: false, outbox: { key: () => `box:${team()}` } });
    const go = async (to: string) => (team.set(to), app.tick(), await sleep(40), app.tick());
    setOnline(false);
    void app.edit({ id: 1, title: 'for a' });
    await sleep(30);
    await go('b');
    setOnline(true);
    void app.like(2);
    (await next()).resolve();
    await app.waitsFor(0);
    await go('a');
    const request = await next();
    expect(app.text()).toBe('1:for a:0,2:old:1');
    request.resolve(issue(1, 'for a'));
    await app.waitsFor(0);
    expect(app.text()).toBe('1:for a:0,2:old:1');
  });

  it('keeps the unsaved part of a success in a second tab', async () => {
    const options = () => ({ persist: { storage: journal(), pick: ['issues'] as const } });
    const tabs = [await open(options()), await open(options())];
    const [add] = tabs.map((app) =>
      app.box.task('add', app.run<void>('add'), {
        optimistic: (r: Issue) => (
          app.issues.add(r),
          app.store.setState(({ total }) => ({ total: total + 1 }))
        ),
      }),
    );
    void add(issue(9));
    const request = await next();
    await until(() => tabs[1].store.snapshot().total === 1);
    request.resolve();
    await tabs[1].waitsFor(0);
    await sleep(50);
    expect(tabs.map(({ store }) => store.snapshot().total)).toEqual([1, 1]);
  });

  it("counts a call once when another outbox's reply includes it", async () => {
    const app = await open();
    const other = app.inject(() => outbox({ name: 'other', storage: journal() }));
    const rename = other.task('rename', app.run<Issue>('rename'), {
      optimistic: (title: string) => app.issues.update(1, { title }),
      onSuccess: (reply) => app.issues.upsert(reply),
    });
    void app.like(1);
    const like = await next();
    const done = rename('new');
    (await next()).resolve(issue(1, 'new', 1));
    await done;
    like.resolve();
    await app.waitsFor(0);
    expect(app.text()).toBe('1:new:1,2:old:0');
  });

  it('warns of a second live instance, and counts a call once in the end', async () => {
    const app = await open();
    const warn = spyOn(console, 'warn');
    setOnline(false);
    const make = () => {
      const injector = createEnvironmentInjector([], app.injector);
      const box = outbox({ name: 'likes', storage: journal(), injector });
      const like = box.task('like', app.run<void>('like'), {
        optimistic: (id: number) => app.issues.update(id, ({ likes }) => ({ likes: likes + 1 })),
      });
      return { box, like, injector };
    };
    const [a, b] = [make(), make()];
    void a.like(1);
    await until(() => b.box.waiting().length);
    expect(warn).toHaveBeenCalledTimes(1);
    setOnline(true);
    (await next()).resolve();
    await until(() => !b.box.waiting().length);
    await sleep(50);
    expect(app.text()).toBe('1:old:1,2:old:0');
    for (const { injector } of [a, b]) injector.destroy();
  });

  it('lists a confirmed new row after an offline reload', async () => {
    const config = { persist: true, include: () => true };
    const old = await open();
    const first = query(old, config);
    await first.answer(issue(1), issue(2));
    void old.create(issue('draft'));
    (await next()).resolve(issue(7));
    await old.waitsFor(0);
    expect(old.text(first.list.rows())).toBe('7:old:0,1:old:0,2:old:0');
    await sleep(40);
    old.close();
    setOnline(false);
    const app = await open();
    const { list } = query(app, config);
    await until(list.hasValue);
    await sleep(20);
    expect(app.text(list.rows())).toBe('7:old:0,1:old:0,2:old:0');
  });

  it('writes no reply to the emptied store after a logout with keepOnLogout', async () => {
    const user = signal<string | null>('ann');
    const app = await open({
      persist: {},
      outbox: { key: () => user() && `b:${user()}`, keepOnLogout: true },
    });
    void app.create(issue('draft', 'secret'));
    const request = await next();
    const out = app.logOut();
    request.resolve(issue(7, 'secret'));
    await out;
    await sleep(30);
    user.set('bob');
    app.tick();
    await sleep(30);
    expect(app.text()).toBe('1:old:0,2:old:0');
  });

  it('keeps the other writes of a create whose real row a refetch has brought first', async () => {
    const app = await open();
    const { answer } = query(app);
    const add = app.box.task('add', app.run<Issue>('add'), {
      optimistic: (r: Issue) => (
        app.issues.add(r),
        app.store.setState(({ total }) => ({ total: total + 1 }))
      ),
      replaceId: (reply, draft) => [draft.id, reply.id],
    });
    void add(issue('draft'));
    const request = await next();
    await answer(issue(1), issue(2), issue(7));
    expect(app.store.snapshot().total).toBe(1);
    request.resolve(issue(7));
    await app.waitsFor(0);
    expect([app.issues.ids(), app.store.snapshot().total]).toEqual([[1, 2, 7], 1]);
  });

  it('moves a row between two saved stores once, with a crash between their saves', async () => {
    const inner = memoryStorage();
    let isCut = false;
    let release: () => unknown = () => undefined;
    const storage = {
      ...inner,
      setItem: (k: string, v: string) =>
        isCut ? new Promise<void>((end) => (release = end)) : inner.setItem(k, v),
    };
    const page = async () => {
      const app = await open(LOCAL);
      const archive = app.inject(
        () => new EntityStore<Issue>([], { name: 'archive', persist: { storage } }),
      );
      const move = app.box.task('move', app.run<void>('move'), {
        optimistic: (id: number) => {
          const found = app.issues.snapshot().find((r) => r.id === id);
          if (found && app.issues.remove(id)) archive.add(found);
        },
      });
      return { ...app, archive, move };
    };
    const old = await page();
    void old.move(1);
    const request = await next();
    isCut = true;
    request.resolve();
    await sleep(30);
    old.close();
    // The save never reaches the storage. Ending it frees the lock, as the browser would.
    release();
    await sleep(20);
    isCut = false;
    const app = await page();
    await sleep(100);
    expect([app.issues.ids(), app.archive.ids(), app.box.waiting().length]).toEqual([[2], [1], 0]);
  });

  it('moves a row from a saved store to an unsaved one in a second tab', async () => {
    const page = async () => {
      const app = await open();
      const archive = app.inject(() => new EntityStore<Issue>([]));
      const move = app.box.task('move', app.run<void>('move'), {
        optimistic: (id: number) => {
          const found = app.issues.snapshot().find((r) => r.id === id);
          if (found && app.issues.remove(id)) archive.add(found);
        },
      });
      return { ...app, move, archive };
    };
    const [a, b] = [await page(), await page()];
    void a.move(1);
    const request = await next();
    await until(() => b.archive.ids().length);
    request.resolve();
    await b.waitsFor(0);
    await sleep(50);
    expect([a.archive.ids(), b.archive.ids()]).toEqual([[1], [1]]);
  });

  it('has a saved query fetch again if its store has lost a confirmed removal', async () => {
    const page = async () => {
      const app = await open({ persist: false });
      const rows = app.inject(() => new EntityStore<Issue>([]));
      const del = app.box.task('del', app.run<void>('del'), {
        optimistic: (id: number) => rows.remove(id),
      });
      return { ...app, del, ...query(app, { persist: true }, rows) };
    };
    const old = await page();
    await old.answer(issue(1), issue(2));
    void old.del(2);
    (await next()).resolve();
    await old.waitsFor(0);
    old.tick();
    await sleep(30);
    old.close();
    const app = await page();
    await sleep(30);
    await app.answer(issue(1));
    expect(app.text(app.list.rows())).toBe('1:old:0');
  });

  it('corrects a double count in an unsaved store after a reload during the request', async () => {
    const page = async () => {
      const app = await open({ persist: false });
      app.issues.setAll([]);
      return { ...app, ...query(app) };
    };
    const old = await page();
    await old.answer(issue(1));
    void old.like(1);
    await next();
    old.close();
    const app = await page();
    const again = await next();
    await app.answer(issue(1, 'old', 1));
    again.resolve();
    await app.waitsFor(0);
    // The reply may have included the call, so the query fetches again.
    await app.answer(issue(1, 'old', 1));
    expect(app.text()).toBe('1:old:1');
  });

  it('corrects a double count in a tab that opens during the request with an unsaved store', async () => {
    const a = await open({ persist: false });
    void a.like(1);
    const request = await next();
    const b = await open({ persist: false });
    b.issues.setAll([]);
    const { answer } = query(b);
    await b.waitsFor(1);
    await answer(issue(1, 'old', 1));
    request.resolve();
    await b.waitsFor(0);
    // The reply may have included the call, so the query fetches again.
    await answer(issue(1, 'old', 1));
    expect(b.text()).toBe('1:old:1');
  });

  // The manual says to create an outbox beside its stores.
  xit('shows a waiting call on a store that is created again', async () => {
    const app = await open();
    const make = () => {
      const injector = createEnvironmentInjector([], app.injector);
      return {
        injector,
        rows: new EntityStore<Issue>([issue(1)], { name: 'lazy', persist: true, injector }),
      };
    };
    let page = make();
    const like = app.box.task('l', app.run<void>('l'), {
      optimistic: (id: number) => page.rows.update(id, ({ likes }) => ({ likes: likes + 1 })),
    });
    void like(1);
    const request = await next();
    page.injector.destroy();
    page = make();
    await sleep(20);
    expect(page.rows.snapshot()[0].likes).toBe(1);
    request.resolve();
    await app.waitsFor(0);
    expect(page.rows.snapshot()[0].likes).toBe(1);
    page.injector.destroy();
  });
});
