import { EntityStore } from 'ngx-signal-store';
import { storeInfiniteQuery } from 'ngx-signal-store/query';
import { row, Row, text, useQueryTabs } from '../../spec-support/query-tabs';

describe('a query writes its replies', () => {
  const { openApp } = useQueryTabs();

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

  it('with include, which keeps a confirmed draft whose real row another query has brought first', async () => {
    const app = await openApp();
    const { into, list } = app.page(undefined, { include: () => true });
    await app.answer(row(1));
    const call = app.call(() => into.add(row(-1, 'draft')));
    app.scope(() => app.query({ into }, { filter: () => 'search' }));
    await app.answer(row(7, 'draft'), row(8));
    call.succeed();
    into.upsert(row(7, 'draft'), { inPlaceOf: -1 });
    expect(text(list.rows())).toBe('7:draft,1:old');
  });
});
