import { storeQuery } from 'ngx-signal-store/query';
import { sleep, until } from '../../spec-support/app';
import { Issue, issue, useOutboxes } from '../../spec-support/outbox';
import { query } from '../../spec-support/outbox-query';

describe('the rows that a query lists beside an outbox', () => {
  const { open, next, errors, journal } = useOutboxes();
  afterEach(() => expect(errors).toEqual([]));

  for (const method of ['add', 'upsert'] as const) {
    it(`include a row from ${method} that another tab's reply has brought before its success`, async () => {
      const [app, other] = [await open(), await open()];
      const create = app.box.task('make', app.run<Issue>('make'), {
        optimistic: (draft: Issue) => app.issues[method](draft),
        replaceId: (reply, draft) => [draft.id, reply.id],
      });
      const ours = query(app, { include: () => true });
      await ours.answer(issue(1));
      void create(issue('draft'));
      const request = await next();
      await query(other).answer(issue(1), issue(7));
      await until(() => app.issues.item(7)());
      request.resolve(issue(7));
      await app.waitsFor(0);
      expect(ours.listed()).toBe('7:old:0,1:old:0');
    });
  }

  /** Two tabs whose saved queries list row 1. */
  async function pair(config = {}, options = {}) {
    const [app, other] = [await open(options), await open(options)];
    const ours = query(app, { persist: true, ...config });
    await ours.answer(issue(1));
    const theirs = query(other, { persist: true, ...config });
    await until(() => theirs.listed() === '1:old:0');
    if (theirs.replies.length) await theirs.answer(issue(1));
    return { app, ours, theirs };
  }

  it('follow the newer saved reply of another tab, which prunes an unsaved list too', async () => {
    const persist = { storage: journal(), omit: ['issues'] };
    const { app, ours, theirs } = await pair({ prune: () => true }, { persist });
    theirs.list.reload();
    await theirs.answer(issue(3));
    await until(() => ours.listed() === '3:old:0');
    expect([ours.replies, ours.list.value(), app.text()]).toEqual([[], [issue(3)], '3:old:0']);
  });

  it('keep that reply when a slower one of their own arrives', async () => {
    const { ours, theirs } = await pair({ prune: () => true });
    ours.list.reload();
    await sleep(10);
    theirs.list.reload();
    await theirs.answer(issue(3), issue(1));
    await until(() => ours.listed() === '3:old:0,1:old:0');
    await ours.answer(issue(1));
    expect([ours.listed(), theirs.listed()]).toEqual(['3:old:0,1:old:0', '3:old:0,1:old:0']);
  });

  it('are fetched again if they were being fetched when a repeated call was answered', async () => {
    const app = await open();
    const { list, listed, answer, replies } = query(app);
    await answer(issue(1));
    void app.edit({ id: 1, title: 'new' });
    (await next()).reject({ status: 0 });
    const repeat = await next();
    list.reload();
    await until(() => replies.length);
    repeat.resolve(issue(1, 'new', 0));
    await app.waitsFor(0);
    for (let count = 0; count < 2; count++) await answer(issue(1, 'new', 5));
    expect(listed()).toBe('1:new:5');
  });

  it('are stale after a reload, if they were fetched while a call was with the server', async () => {
    const old = await open();
    const { list, answer } = query(old, { persist: true });
    await answer(issue(1));
    void old.edit({ id: 1, title: 'new' });
    await next();
    await (list.reload(), answer(issue(1, 'new', 5)));
    await sleep(50);
    old.close();

    const app = await open();
    (await next()).resolve(issue(1, 'new', 0));
    await app.waitsFor(0);
    // An idle query loads the saved replies, so the next one starts with its own.
    app.inject(() => storeQuery(() => undefined, { into: app.issues, persist: true }));
    await sleep(50);
    const late = query(app, { persist: true });
    await late.answer(issue(1, 'new', 5));
    expect(late.listed()).toBe('1:new:5');
  });

  it('are fetched again after a call that was repeated, whose reply may be old', async () => {
    const app = await open();
    const { list, listed, answer, replies } = query(app, { prune: () => true });
    await answer(issue(1));
    void app.edit({ id: 1, title: 'new' });
    (await next()).reject({ status: 0 });
    const repeat = await next();
    for (let count = 0; count < 2; count++) await (list.reload(), answer(issue(1, 'new', 5)));
    repeat.resolve(issue(1, 'new', 0));
    await answer(issue(1, 'new', 5));
    expect([listed(), replies]).toEqual(['1:new:5', []]);
  });

  it('are not fetched again after a call that was sent once', async () => {
    const app = await open();
    const { list, answer, replies } = query(app, {});
    await answer(issue(1));
    void app.edit({ id: 1, title: 'new' });
    const request = await next();
    await (list.reload(), answer(issue(1)));
    request.resolve(issue(1, 'new'));
    await app.waitsFor(0);
    await sleep(20);
    expect(replies).toEqual([]);
  });
});
