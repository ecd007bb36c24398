import { inject } from '@angular/core';
import { onlineManager } from '@tanstack/query-core';
import { memoryStorage, provideStoreOverrides } from 'ngx-signal-store';
import { sleep, until } from '../../spec-support/app';
import { IssueStore } from '../../spec-support/examples/offline';
import { useQueryTabs } from '../../spec-support/query-tabs';

describe("the manual's offline store", () => {
  const { openApp } = useQueryTabs();

  it('lists its edits after an offline reload, and then sends them', async () => {
    const onLine = spyOnProperty(navigator, 'onLine').and.returnValue(true);
    const storage = memoryStorage();
    async function open() {
      const app = await openApp(undefined, [provideStoreOverrides(() => ({ storage })) as never]);
      const store = app.scope(() => inject(IssueStore));
      const titles = () => (app.tick(), store.list.rows().map(({ id, title }) => `${id} ${title}`));
      return { ...app, store, titles };
    }
    const first = await open();
    await first.reply('GET /api/issues', [{ id: 1, title: 'Old' }]);
    await until(() => first.titles().length === 1);
    onLine.and.returnValue(false);
    onlineManager.setOnline(false);
    void first.store.create({ id: 'draft', title: 'New' });
    void first.store.rename({ id: 'draft', title: 'Newer' });
    await sleep(5);
    first.close();

    const { store, titles, reply, requests } = await open();
    expect([titles(), requests]).toEqual([['draft Newer', '1 Old'], []]);
    onLine.and.returnValue(true);
    store.outbox.retry();
    await until(() => requests.length === 1);
    await reply('POST /api/issues', { id: 2, title: 'New' });
    await until(() => requests.length === 1);
    await reply('PATCH /api/issues/2', { id: 2, title: 'Newer' });
    await until(() => !store.outbox.waiting().length);
    expect(titles()).toEqual(['2 Newer', '1 Old']);
  });
});
