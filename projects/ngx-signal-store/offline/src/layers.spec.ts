import {
  batch,
  EntityStore,
  memoryStorage,
  MonitoredStore,
  provideStoreMonitor,
  SignalStore,
  task,
  undoHistory,
  ValueStore,
} from 'ngx-signal-store';
import { outbox } from 'ngx-signal-store/offline';
import { storeQuery } from 'ngx-signal-store/query';
import { Subject } from 'rxjs';
import { collect, inApp, sleep, startApp, until } from '../../spec-support/app';
import { Issue, issue, useOutboxes } from '../../spec-support/outbox';
import { savedState, slowStorage } from '../../spec-support/storage';

describe('the writes of a waiting call', () => {
  const { open, next, requests, errors, setOnline } = useOutboxes();
  afterEach(() => expect(errors).toEqual([]));

  async function withQuery(config = {}) {
    const app = await open();
    const replies: ((rows: Issue[]) => void)[] = [];
    const queryFn = () => new Promise<Issue[]>((resolve) => replies.push(resolve));
    const list = app.inject(() =>
      storeQuery(() => ({ queryKey: ['issues'], queryFn, networkMode: 'always' }), {
        into: app.issues,
        ...config,
      }),
    );
    app.tick();
    const answer = async (...rows: Issue[]) => {
      replies.shift()!(rows);
      await sleep(2);
      await until(() => (app.tick(), !list.isLoading()));
    };
    return { ...app, list, answer };
  }

  it('are not saved until it has succeeded', async () => {
    const { like, store, flush, waitsFor } = await open({ persist: {} });
    void like(1);
    store.set('total', 5);
    await flush();
    expect(savedState('issues')).toEqual({ issues: [issue(1), issue(2)], total: 5 });
    (await next()).resolve();
    await waitsFor(0);
    expect(savedState('issues').issues[0].likes).toBe(1);
  });

  it('are no undo step, before or after that', async () => {
    const { edit, issues, text, inject, waitsFor } = await open();
    const history = inject(() => undoHistory(issues));
    issues.update(1, { likes: 5 });
    void edit({ id: 1, title: 'new' });
    history.undo();
    expect([text(), history.canUndo()]).toEqual(['1:new:0,2:old:0', false]);
    (await next()).resolve(issue(1, 'New'));
    await waitsFor(0);
    history.redo();
    expect([text(), history.undo(), history.canUndo()]).toEqual(['1:New:5,2:old:0', true, false]);
  });

  it('are made again on a reply, until the first attempt', async () => {
    setOnline(false);
    const { like, text, list, answer, waitsFor } = await withQuery();
    void like(1);
    await answer(issue(1, 'old', 10));
    expect(text()).toBe('1:old:11,2:old:0');
    setOnline(true);
    const request = await next();
    list.reload();
    await answer(issue(1, 'new', 11));
    expect(text()).toBe('1:new:11,2:old:0');
    list.reload();
    request.resolve();
    await waitsFor(0);
    await answer(issue(1, 'new', 10));
    expect(text()).toBe('1:new:11,2:old:0');
  });

  for (const slow of ['store', 'queue']) {
    it(`are not counted twice by a reply that comes before the ${slow} has loaded`, async () => {
      const [storage, late] = [memoryStorage(), slowStorage()];
      const [ofStore, ofQueue] =
        slow === 'store'
          ? [late, { inner: storage, storage }]
          : [{ inner: storage, storage }, late];
      const old = await open({
        persist: { storage: ofStore.inner },
        outbox: { storage: ofQueue.inner },
      });
      old.issues.add(issue(3));
      void old.like(3);
      await next();
      old.close();
      const app = await open({
        persist: { storage: ofStore.storage },
        outbox: { storage: ofQueue.storage },
        waits: false,
      });
      app.inject(() =>
        storeQuery(() => ({ queryKey: ['issues'], queryFn: () => [issue(3, 'new', 1)] }), {
          into: app.issues,
        }),
      );
      app.tick();
      await sleep(5);
      await late.drain();
      app.tick();
      expect(app.text()).toBe('1:old:0,2:old:0,3:new:1');
    });
  }

  it('keep a row from being pruned, and list a new one with include', async () => {
    const { create, edit, list, answer, text, waitsFor } = await withQuery({
      prune: () => true,
      include: () => true,
    });
    void create(issue('draft'));
    void edit({ id: 2, title: 'mine' });
    await answer(issue(1));
    expect([text(), text(list.rows())]).toEqual([
      '1:old:0,2:mine:0,draft:old:0',
      'draft:old:0,1:old:0',
    ]);
    (await next()).resolve(issue(7));
    await waitsFor(1);
    expect(text(list.rows())).toBe('7:old:0,1:old:0');
  });

  it('leave one row if a reply has brought the real one first', async () => {
    const { create, answer, issues, waitsFor } = await withQuery();
    void create(issue('draft'));
    const request = await next();
    await answer(issue(7));
    request.resolve(issue(7));
    await waitsFor(0);
    expect(issues.ids()).toEqual([1, 2, 7]);
  });

  it('do not get into the state through a write of what is shown', async () => {
    setOnline(false);
    const { like, create, remove, issues, box, text } = await open();
    void [like(1), create(issue('draft')), remove(2)];
    issues.update(1, { ...issues.item(1)()!, title: 'typed' });
    issues.setAll([...issues.snapshot(), issue(3)]);
    expect(text()).toBe('1:typed:1,3:old:0,draft:old:0');
    for (const { id } of box.waiting()) box.discard(id);
    expect(text()).toBe('1:typed:0,2:old:0,3:old:0');
  });

  it('stay on top of an updater, which runs on the confirmed state', async () => {
    setOnline(false);
    const { like, issues, box, text } = await open();
    void like(1);
    issues.update(1, ({ likes }) => ({ likes: likes + 10 }));
    const shown = text();
    box.discard(box.waiting()[0].id);
    expect([shown, text()]).toEqual(['1:old:11,2:old:0', '1:old:10,2:old:0']);
  });

  it('make dev mode warn of a direct write to a row that they have added', async () => {
    setOnline(false);
    const warn = spyOn(console, 'warn');
    const { create, issues, box, text } = await open();
    void create(issue('draft'));
    issues.upsert(issue('draft', 'typed'));
    issues.update('draft', () => ({ likes: 1 }));
    expect([text(), warn.calls.count()]).toEqual(['1:old:0,2:old:0,draft:old:0', 2]);
    box.discard(box.waiting()[0].id);
    expect(issues.ids()).toEqual([1, 2]);
  });

  it('may read the stores, and follow what they have read', async () => {
    setOnline(false);
    const { box, run, store, issues, inject } = await open();
    const other = inject(() => new ValueStore(0));
    const changes = collect(other.changes$);
    const count = box.task('count', run('count'), {
      optimistic: () => issues.item(9)() && other.setState(store.snapshot().total + 1),
    });
    void count(undefined);
    issues.add(issue(9));
    store.set('total', 5);
    expect(changes.map(({ previous, state }) => [previous, state])).toEqual([
      [0, 1],
      [1, 6],
    ]);
  });

  it('keep their identity while other parts change', async () => {
    setOnline(false);
    const { like, store, issues } = await open();
    void like(1);
    const [row, list] = [issues.item(1)(), issues.snapshot()];
    store.set('total', 1);
    expect(issues.snapshot()).toBe(list);
    issues.update(2, { title: 'new' });
    expect(issues.item(1)()).toBe(row);
  });

  it('create a list that starts missing, and take it away again', async () => {
    setOnline(false);
    const { box, run, inject } = await open();
    const store = inject(() => new SignalStore<{ list: Issue[] | null }>({ list: null }));
    const list = inject(() => new EntityStore(store.slice('list')));
    const add = box.task('add', run('add'), { optimistic: (row: Issue) => list.add(row) });
    void [add(issue(1)), add(issue(2))];
    const states = box.waiting().map(({ id }) => (box.discard(id), store.snapshot().list));
    expect(states).toEqual([[issue(2)], null]);
  });

  it("lie on top of a task's optimistic write, and outlast its rollback", async () => {
    const { like, issues, text, inject, waitsFor } = await open();
    const reply = new Subject<void>();
    const optimistic = () => issues.update(1, ({ likes }) => ({ likes: likes + 10 }));
    void inject(() => task(() => reply, { optimistic, onError: () => undefined }))();
    void like(1);
    (await next()).resolve();
    await waitsFor(0);
    const shown = text();
    reply.error('no');
    expect([shown, text()]).toEqual(['1:old:11,2:old:0', '1:old:1,2:old:0']);
  });

  it('go with their call if its batch is taken back', async () => {
    const { like, text, seen, box } = await open();
    let result: unknown;
    expect(() =>
      batch(() => {
        result = like(1);
        throw new Error('no');
      }),
    ).toThrow();
    expect(await result).toEqual({ status: 'cancelled' });
    await sleep(20);
    expect([text(), seen.length, box.waiting(), requests]).toEqual(['1:old:0,2:old:0', 1, [], []]);
  });

  for (const count of [20, 300]) {
    it(`are made a few times each while ${count} calls are queued and succeed`, async () => {
      const { box, issues, text, waitsFor } = await open({
        persist: false,
        outbox: { storage: memoryStorage() },
      });
      let runs = 0;
      const optimistic = () => (runs++, issues.update(1, ({ likes }) => ({ likes: likes + 1 })));
      const like = box.task('counted', async () => 1, { optimistic });
      for (let n = 0; n < count; n++) void like();
      await waitsFor(0);
      expect([text(), runs <= 3 * count]).toEqual([`1:old:${count},2:old:0`, true]);
    });
  }

  it('stay on top during time travel, which sends and cancels nothing', async () => {
    const monitored: MonitoredStore[] = [];
    startApp({}, [provideStoreMonitor(() => (store) => monitored.push(store))]);
    const count = inApp(() => new ValueStore(0));
    const box = inApp(() => outbox({ name: 'a', storage: memoryStorage() }));
    const replies: (() => void)[] = [];
    const add = box.task('add', () => new Promise<void>((resolve) => replies.push(resolve)), {
      optimistic: () => count.setState((n) => n + 1),
    });
    count.setState(10);
    const result = add();
    await until(() => replies.length);
    const shown = [0, 10].map((state) => (monitored[0].show(state), count.snapshot()));
    replies[0]();
    await result;
    expect([monitored.length, shown, count.snapshot(), replies.length]).toEqual([
      1,
      [1, 11],
      11,
      1,
    ]);
  });
});
