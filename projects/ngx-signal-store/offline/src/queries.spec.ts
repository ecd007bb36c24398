import { EntityStore } from 'ngx-signal-store';
import { sleep, until } from '../../spec-support/app';
import { Issue, issue, useOutboxes } from '../../spec-support/outbox';
import { query } from '../../spec-support/outbox-query';

describe('an outbox, beside a query,', () => {
  const { open, next, errors, setOnline } = useOutboxes();
  afterEach(() => expect(errors).toEqual([]));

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
});
