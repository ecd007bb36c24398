import { EntityStore, linkKey, memoryStorage } from 'ngx-signal-store';
import { outbox } from 'ngx-signal-store/offline';
import { sleep, until } from '../../spec-support/app';
import { Issue, issue, useOutboxes } from '../../spec-support/outbox';

describe('an outbox, when a call succeeds,', () => {
  const { open, next, errors, journal } = useOutboxes();
  afterEach(() => expect(errors).toEqual([]));
  const LOCAL = { persist: {}, outbox: { storage: 'local' } } as const;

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
});
