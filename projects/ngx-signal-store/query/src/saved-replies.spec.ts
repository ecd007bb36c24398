import { signal } from '@angular/core';
import { onlineManager } from '@tanstack/query-core';
import { EntityStore, memoryStorage } from 'ngx-signal-store';
import { storeInfiniteQuery } from 'ngx-signal-store/query';
import { codes, sleep, until } from '../../spec-support/app';
import { Row, row, text, useQueryTabs } from '../../spec-support/query-tabs';
import fixture from './fixtures/replies-1.json';

const KEY = 'signal-store:queries';
const SAVED = { persist: true };

describe('a query with persist', () => {
  const { openApp, storages, errors } = useQueryTabs();
  const savedIds = (key = KEY) =>
    JSON.parse(localStorage[key]).state.replies.map(({ id }: { id: string }) => id);

  for (const kind of ['local', 'journal'] as const) {
    it(`shows its reply after an offline reload, and changes no row of a store on ${kind}`, async () => {
      const persist = { storage: kind === 'local' ? kind : storages.journal() };
      const old = await openApp();
      const first = old.page(persist, { ...SAVED, prune: () => true });
      await old.answer(row(3), row(2), row(1));
      const updatedAt = first.list.updatedAt();
      first.into.update(1, { name: 'edited' });
      first.into.remove(2);
      first.into.add(row(4));
      await sleep(30);
      old.close();

      onlineManager.setOnline(false);
      const app = await openApp();
      const { list, into } = app.page(persist, { ...SAVED, prune: () => true }, { staleTime: 0 });
      await until(() => list.rows().length);
      expect([
        text(list.rows()),
        text(list.value()),
        into.ids(),
        list.isPaused(),
        list.updatedAt(),
      ]).toEqual(['3:old,1:edited', '3:old,2:old,1:old', [3, 1, 4], true, updatedAt]);
      onlineManager.setOnline(true);
      await until(() => app.waiting.length);
      await app.answer(row(1, 'new'));
      expect(text(into.snapshot())).toBe('1:new');
    });
  }

  it('opens the fixture of version 1, fills a store that is not saved, and fetches for that', async () => {
    localStorage.setItem(KEY, JSON.stringify(fixture));
    const app = await openApp();
    const { into } = app.page(undefined, { persist: { maxAge: Infinity } });
    expect([into.snapshot(), app.waiting.length]).toEqual([
      [{ ...row(1, 'saved'), due: new Date('2026-01-02T03:04:05Z') } as Row],
      1,
    ]);
  });

  it('passes over a reply that is older than seven days, and drops it at the next save', async () => {
    localStorage.setItem(KEY, JSON.stringify(fixture));
    const app = await openApp();
    const filter = signal(0);
    expect(app.page(undefined, SAVED).list.value()).toBeUndefined();
    app.page(undefined, SAVED, { filter });
    app.waiting.shift();
    await app.answer(row(1));
    expect(savedIds()).toEqual(['["rows",0]']);
  });

  it('keeps the newest 100 replies', async () => {
    const [app, filter] = [await openApp(), signal(0)];
    app.page(undefined, SAVED, { filter });
    for (let n = 1; n <= 105; n++) {
      await app.answer(row(1));
      filter.set(n);
      app.tick();
    }
    expect([savedIds().length, savedIds()[0]]).toEqual([100, '["rows",5]']);
  });

  it('fetches after a reload if it was invalidated before', async () => {
    const old = await openApp();
    old.page({}, SAVED);
    await old.answer(row(1));
    await old.client.invalidateQueries({ refetchType: 'none' });
    old.close();
    const app = await openApp();
    expect([text(app.page({}, SAVED).list.rows()), app.waiting.length]).toEqual(['1:old', 1]);
  });

  it('keeps its error beside a reply that loads after the request has failed', async () => {
    const inner = memoryStorage();
    inner.setItem(KEY, JSON.stringify(fixture));
    const storage = {
      ...inner,
      getItem: (key: string) => sleep(20).then(() => inner.getItem(key)),
    };
    const app = await openApp();
    const { list } = app.page(undefined, { persist: { storage, maxAge: Infinity } });
    app.waiting.shift()!.reject(new Error('down'));
    await until(list.hasValue);
    expect([list.status(), list.error()?.message, text(list.rows())]).toEqual([
      'resolved',
      'down',
      '1:saved',
    ]);
  });

  it('saves all pages of an infinite query', async () => {
    const open = async () => {
      const app = await openApp();
      const options = {
        queryKey: ['feed'],
        queryFn: app.queryFn,
        initialPageParam: 0,
        getNextPageParam: () => 1,
      };
      const feed = app.scope(() =>
        storeInfiniteQuery(() => options, { into: new EntityStore<Row>([]), ...SAVED }),
      );
      return { ...app, feed };
    };
    const old = await open();
    await old.answer(row(1));
    old.feed.loadMore();
    await old.answer(row(2));
    old.close();
    expect(text((await open()).feed.rows())).toBe('1:old,2:old');
  });

  it("follows the store's key, so that users share no reply", async () => {
    const [app, user] = [await openApp(), signal('ann')];
    const { list } = app.page({ key: () => user() }, SAVED);
    await app.answer(row(1, 'of ann'));
    list.reload();
    const switchTo = async (name: string) => (
      user.set(name),
      app.tick(),
      await sleep(),
      app.tick()
    );
    await switchTo('bob');
    await app.answer(row(2, 'of ann'));
    expect([list.value(), localStorage[`${KEY}:bob`]]).toEqual([undefined, undefined]);
    await app.answer(row(3, 'of bob'));
    await switchTo('ann');
    expect([text(list.value()), app.waiting]).toEqual(['1:of ann', []]);
  });

  for (const isLive of [true, false]) {
    it(`loses its replies at a logout, ${isLive ? 'while it is live' : 'even if it does not exist then'}`, async () => {
      let app = await openApp();
      app.page({ key: 'my own' }, SAVED);
      await app.answer(row(1, 'secret'));
      expect(localStorage[`${KEY}:my own`]).toContain('secret');
      if (!isLive) app = (app.close(), await openApp());
      await app.logOut();
      app.tick();
      await sleep(5);
      expect(localStorage[`${KEY}:my own`]).toBeUndefined();
    });
  }

  for (const [what, stored, code, place] of [
    [
      'damaged',
      JSON.stringify({ ...fixture, state: { replies: [1] } }),
      'unreadable',
      `${KEY}:unreadable`,
    ],
    ['newer', JSON.stringify({ ...fixture, version: 2 }), 'newer-data', KEY],
  ]) {
    it(`reports and keeps saved replies that are ${what}`, async () => {
      localStorage.setItem(KEY, stored);
      const app = await openApp();
      const { list } = app.page(undefined, SAVED);
      await app.answer(row(1));
      expect([text(list.rows()), localStorage[place], codes(errors.splice(0))]).toEqual([
        '1:old',
        stored,
        [code],
      ]);
    });
  }
});
