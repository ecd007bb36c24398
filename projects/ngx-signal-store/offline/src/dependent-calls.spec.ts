import { EntityStore, SignalStore, undoHistory } from 'ngx-signal-store';
import { sleep, until } from '../../spec-support/app';
import { Issue, issue, useOutboxes } from '../../spec-support/outbox';

describe('a call that names a row whose creation has not succeeded', () => {
  const { open, next, requests, errors, setOnline } = useOutboxes();
  afterEach(() => expect(errors).toEqual([]));
  const child = { ...issue('child'), parentId: 'parent' };

  it('is rejected with that, and is sent with the real id when both are retried', async () => {
    const [app, other] = [await open(), await open()];
    void app.create(issue('parent'));
    const results = [app.create(child), app.like('child'), app.like(1)];
    (await next()).reject({ status: 422 });
    const unrelated = await next();
    unrelated.resolve();
    expect([unrelated.arg, (await Promise.all(results)).map(({ status }) => status)]).toEqual([
      1,
      ['error', 'error', 'success'],
    ]);
    await until(() => other.box.rejected().length === 3);
    expect(other.box.rejected()[1].error?.message).toContain('Retry that call first');

    for (const { id } of other.box.rejected()) other.box.retry(id);
    const sent = [];
    for (const reply of [issue(7), issue(8), undefined]) {
      const request = await next();
      sent.push(request.arg);
      request.resolve(reply);
    }
    expect(sent).toEqual([issue('parent'), { ...child, parentId: 7 }, 8]);
    await Promise.all([app.waitsFor(0), other.waitsFor(0)]);
    await until(() => app.text() === '1:old:1,2:old:0,7:old:0,8:old:1');
  });

  it('is rejected after a reload, if the creation was discarded', async () => {
    setOnline(false);
    const old = await open();
    void old.create(issue('parent'));
    void old.create(child);
    old.box.discard(old.box.waiting()[0].id);
    await sleep(50);
    old.close();

    setOnline(true);
    const app = await open();
    await until(() => app.box.rejected().length);
    expect([requests, app.box.rejected()[0].arg, app.refused.length]).toEqual([[], child, 1]);
  });

  it('is sent if the same draft has been created since', async () => {
    const app = await open();
    void app.create(issue('parent'));
    (await next()).reject({ status: 422 });
    await until(() => app.box.rejected().length);
    app.box.discard(app.box.rejected()[0].id);
    void app.create(issue('parent', 'corrected'));
    void app.like('parent');
    (await next()).resolve(issue(7, 'corrected'));
    expect((await next()).arg).toBe(7);
  });

  it('is sent if the row was there already, and the other call has only saved it', async () => {
    const app = await open();
    const save = app.box.task('save', app.run<Issue>('save'), {
      optimistic: (row: Issue) => app.issues.upsert(row),
      replaceId: (reply, row) => [row.id, reply.id],
      onError: () => undefined,
    });
    app.issues.add(issue('abc'));
    void save(issue('abc', 'new'));
    void app.like('abc');
    (await next()).reject({ status: 422 });
    expect((await next()).arg).toBe('abc');
  });

  it('is rejected if the list started missing, and leaves no row or undo step', async () => {
    const app = await open({ waits: false });
    const store = app.inject(() => new SignalStore<{ list?: Issue[] }>({}));
    const list = app.inject(() => new EntityStore(store.slice('list')));
    const history = app.inject(() => undoHistory(store));
    const create = app.box.task('make', app.run<Issue>('make'), {
      optimistic: (draft: Issue) => list.add(draft),
      replaceId: (reply, draft) => [draft.id, reply.id],
      onError: () => undefined,
    });
    void create(issue('parent'));
    void create(child);
    (await next()).reject({ status: 422 });
    await until(() => app.box.rejected().length === 2);
    expect([requests, store.snapshot(), history.canUndo()]).toEqual([[], {}, false]);
  });
});
