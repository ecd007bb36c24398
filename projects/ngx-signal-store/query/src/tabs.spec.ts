import { EntityStore, persistenceOf } from 'ngx-signal-store';
import { RestStore } from 'ngx-signal-store/http';
import times from '../../src/persistence/fixtures/format-1-times.json';
import { sleep } from '../../spec-support/app';
import { Row, row, save, text, useQueryTabs } from '../../spec-support/query-tabs';

const many = (count: number) =>
  Array.from({ length: count }, (_, at) => ({ ...row(at + 1), done: false }));

describe('between two tabs,', () => {
  const { openApp, storages } = useQueryTabs();

  for (const kind of ['text', 'journal'] as const) {
    it(`an edit of one row and one of many, in one save, outlast the other tab's older reply (${kind})`, async () => {
      const storage = storages[kind]();
      const open = async () => {
        const app = await openApp();
        const page = app.page({ storage, debounce: 60_000 });
        await page.flush();
        await app.answer(...many(25));
        await save(page);
        return { ...app, ...page };
      };
      const [a, b] = [await open(), await open()];
      await save(a, b, a);
      b.list.reload();
      await sleep(3);
      a.into.update(1, { name: 'edited' });
      a.into.update(a.into.ids(), { done: true });
      await save(a, b);
      expect(b.into.item(1)()?.done).toBeTrue();
      a.close();
      await b.answer(...many(25));
      expect([
        b.into
          .snapshot()
          .filter(({ done }) => !done)
          .map(({ id }) => id),
        b.waiting.length,
      ]).toEqual([[], 0]);
    });
  }

  for (const kind of ['text', 'journal'] as const) {
    it(`an edit in a tab that has no query yet outlasts the other tab's older reply (${kind})`, async () => {
      const [storage, app] = [storages[kind](), await openApp()];
      const b = app.page({ storage, debounce: 60_000 });
      await b.flush();
      await app.answer(row(1));
      await save(b);
      const a = (await openApp()).scope(() => {
        const into = new EntityStore<Row>([], {
          name: 'rows',
          persist: { storage, debounce: 60_000 },
        });
        return { into, flush: () => persistenceOf(into).flush() };
      });
      await save(a);
      b.list.reload();
      await sleep(3);
      a.into.update(1, { name: 'edited' });
      await app.answer(row(1, 'v2'));
      await save(a, b, a, b);
      app.tick();
      expect([text(a.into.snapshot()), text(b.into.snapshot())])
        .withContext(`${app.waiting.length} refetches`)
        .toEqual(['1:edited', '1:edited']);
    });
  }

  for (const kind of ['text', 'journal'] as const) {
    it(`a call that succeeds in a tab with no query outlasts the other tab's older reply (${kind})`, async () => {
      const [storage, app, other] = [storages[kind](), await openApp(), await openApp()];
      const b = app.page({ storage });
      await b.flush();
      await app.answer(row(1), row(2));
      await save(b);
      const a = other.scope(() => {
        const into = new EntityStore<Row>([], { name: 'rows', persist: { storage } });
        return { into, flush: () => persistenceOf(into).flush() };
      });
      await save(a);
      const call = other.call(() => [a.into.update(1, { name: 'edited' }), a.into.remove(2)]);
      await save(a, b);
      b.list.reload();
      await sleep(3);
      call.succeed();
      await save(a, b);
      await app.answer(row(1), row(2));
      await save(b, a, b);
      expect([text(a.into.snapshot()), text(b.into.snapshot())])
        .withContext(`${app.waiting.length} refetches`)
        .toEqual(['1:edited', '1:edited']);
    });
  }

  for (const kind of ['text', 'journal'] as const) {
    for (const isHeard of [true, false]) {
      it(`a slow find keeps what the other creates and patches (${kind}, ${isHeard ? 'heard' : 'not heard'} in time)`, async () => {
        const persist = { storage: storages[kind](), debounce: 60_000 };
        const open = async () => {
          const { scope, reply } = await openApp();
          const store = scope(() => new RestStore<Row>([], { url: '/r', name: 'rest', persist }));
          const flush = () => persistenceOf(store).flush();
          await flush();
          void store.find();
          await reply('GET /r', [row(1), row(2)]);
          return { store, flush, reply };
        };
        const [a, b] = [await open(), await open()];
        await save(a, b, a);
        void a.store.find();
        await sleep(3);
        void b.store.create({ body: { name: 'made' } });
        await b.reply('POST /r', row(3, 'made'));
        void b.store.patch({ id: 1, body: { name: 'patched' } });
        await b.reply('PATCH /r/1', row(1, 'patched'));
        if (isHeard) await save(b, a);
        await a.reply('GET /r', [row(1), row(2, 'new')]);
        await save(a, b, a, b);
        const right = '1:patched,2:new,3:made';
        expect([text(a.store.snapshot()), text(b.store.snapshot())]).toEqual([right, right]);
      });
    }
  }

  it('the times in the fixture of format 1 put an older cache in order', async () => {
    localStorage.setItem('signal-store:rows', JSON.stringify(times));
    const app = await openApp();
    const cached = [row(1, 'cached'), row(2, 'cached'), row(3, 'cached')];
    app.client.setQueryData(['rows'], cached, { updatedAt: 1700000002000 });
    expect([text(app.page({}).into.snapshot()), app.waiting]).toEqual(['1:edited,3:cached', []]);
  });
});
