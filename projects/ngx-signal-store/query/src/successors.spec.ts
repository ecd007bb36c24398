import { signal } from '@angular/core';
import { EntityStore, lens, SignalStore } from 'ngx-signal-store';
import { Row, row, text, useQueryTabs } from '../../spec-support/query-tabs';

const many = (count: number) =>
  Array.from({ length: count }, (_, at) => ({ ...row(at + 1), done: false }));

describe('with a cache that outlasts its store,', () => {
  const { openApp } = useQueryTabs();

  it('a row deleted on a later visit stays gone under a filter cached on an earlier one', async () => {
    const app = await openApp();
    const first = app.page(undefined, {}, { filter: () => 'all' });
    await app.answer(row(1), row(2));
    first.leave();
    const second = app.page(undefined, {}, { filter: () => 'open' });
    await app.answer(row(1), row(2));
    app.call(() => [second.into.update(1, { name: 'edited' }), second.into.remove(2)]).succeed();
    second.leave();
    const third = app.page(undefined, {}, { filter: () => 'all' });
    expect([text(third.list.rows()), app.waiting.length]).toEqual(['', 1]);
  });

  it('a pruned row stays gone when the store is created again', async () => {
    const [app, filter] = [await openApp(), signal('open')];
    const config = { prune: () => filter() === 'all' };
    const first = app.page(undefined, config, { filter: filter });
    await app.answer(row(1), row(2));
    filter.set('all');
    app.tick();
    await app.answer(row(1));
    expect(text(first.into.snapshot())).toBe('1:old');
    first.leave();
    const second = app.page(undefined, config, { filter: filter });
    filter.set('open');
    app.tick();
    expect(text(second.list.rows())).toBe('1:old');
  });

  it('a store whose key function gives no key gets the edits of the last one', async () => {
    const app = await openApp();
    const persist = { key: () => undefined };
    const first = app.page(persist);
    await app.answer(row(1), row(2));
    app.call(() => [first.into.update(1, { name: 'edited' }), first.into.remove(2)]).succeed();
    first.leave();
    const second = app.page(persist);
    expect([text(second.list.rows()), app.waiting.length]).toEqual(['1:edited', 1]);
  });

  it('a list on a lens keeps its edits when it is mounted again', async () => {
    const app = await openApp();
    const root = app.scope(() => new SignalStore({ data: { list: [] as Row[] } }));
    const mount = () =>
      app.scope(() => {
        const into = new EntityStore<Row>(
          lens(root.slice('data'), { get: ({ list }) => list, set: (_, list) => ({ list }) }),
        );
        return { into, list: app.query({ into }) };
      });
    const first = mount();
    await app.answer(row(1), row(2));
    app.call(() => [first.into.update(1, { name: 'edited' }), first.into.remove(2)]).succeed();
    first.leave();
    expect(text(mount().list.rows())).toBe('1:edited');
  });

  // The manual names both limits.
  describe('known faults', () => {
    xit('a row removed before the store had its first query stays gone', async () => {
      const app = await openApp();
      await app.client.prefetchQuery({ queryKey: ['rows'], queryFn: () => [row(1), row(2)] });
      const into = app.scope(() => new EntityStore<Row>([]));
      into.upsert(row(2));
      app.call(() => into.remove(2)).succeed();
      const list = app.scope(() => app.query({ into }));
      expect(text(list.rows())).toBe('1:old');
    });

    xit('initialData does not revive a row of a bulk removal in a saved store that is created again', async () => {
      const app = await openApp();
      const first = app.page({});
      await app.answer(...many(30));
      first.into.remove(many(25).map(({ id }) => id));
      first.leave();
      const second = app.page({});
      expect(second.into.count()).toBe(5);
      app.scope(() =>
        app.query(
          { into: second.into },
          { filter: () => 1, initialData: () => app.client.getQueryData<Row[]>(['rows'])![0] },
        ),
      );
      expect(second.into.count()).toBe(5);
    });
  });
});
