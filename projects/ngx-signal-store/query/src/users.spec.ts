import { signal } from '@angular/core';
import { keepPreviousData } from '@tanstack/query-core';
import { sleep } from '../../spec-support/app';
import { Row, row, text, useQueryTabs } from '../../spec-support/query-tabs';

describe('with a storage key for each user,', () => {
  const { openApp } = useQueryTabs();

  it("a page store that is created again under the next user's key gets no reply of the last user", async () => {
    const [app, user, filter] = [await openApp(), signal('ann'), signal('all')];
    const persist = { key: () => `signal-store:rows:${user()}` };
    const first = app.page(persist, {}, { filter: filter });
    await app.answer(row(1, 'ann-secret'));
    filter.set('open');
    app.tick();
    await app.answer();
    user.set('bob');
    app.tick();
    await app.answer();
    first.leave();
    const second = app.page(persist, {}, { filter: () => 'all' });
    await second.flush();
    expect(text(second.list.rows())).toBe('');
    expect(localStorage.getItem('signal-store:rows:bob') ?? '').not.toContain('ann-secret');
  });

  it('a page store gets no reply of a user who left while it did not exist', async () => {
    const [app, user] = [await openApp(), signal('ann')];
    const persist = { key: () => `signal-store:rows:${user()}` };
    const first = app.page(persist);
    await app.answer(row(1, 'ann-secret'));
    first.leave();
    user.set('bob');
    const second = app.page(persist);
    await second.flush();
    expect([text(second.list.rows()), app.waiting.length]).toEqual(['', 1]);
    expect(localStorage.getItem('signal-store:rows:bob') ?? '').not.toContain('ann-secret');
  });

  it('keepPreviousData lists no row of the last user after the storage key changes', async () => {
    const [app, user] = [await openApp(), signal('ann')];
    const { list } = app.page(
      { key: () => `signal-store:rows:${user()}` },
      {},
      { filter: user, placeholderData: keepPreviousData },
    );
    await app.answer(row(1, 'ann-secret'));
    user.set('bob');
    app.tick();
    await sleep(5);
    app.tick();
    expect(text(list.rows())).toBe('');
  });

  it("initialData taken from the list's cache does not come back for the next user", async () => {
    const [app, user] = [await openApp(), signal('ann')];
    const { into, flush } = app.page({ key: () => `signal-store:rows:${user()}` });
    await app.answer(row(1, 'ann-secret'));
    const initialData = () => app.client.getQueryData<Row[]>(['rows'])?.find(({ id }) => id === 1);
    const detail = app.scope(() => app.query({ into }, { filter: () => 1, initialData }));
    detail.reload();
    await app.answer(row(1, 'ann-secret, in full'));
    user.set('bob');
    app.tick();
    await sleep(5);
    app.tick();
    await flush();
    expect(text(into.snapshot())).toBe('');
    expect(localStorage.getItem('signal-store:rows:bob') ?? '').not.toContain('ann-secret');
  });
});
