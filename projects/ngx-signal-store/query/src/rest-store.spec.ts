import { HttpBackend } from '@angular/common/http';
import { RestStore } from 'ngx-signal-store/http';
import { sleep } from '../../spec-support/app';
import { Row, row, useQueryTabs } from '../../spec-support/query-tabs';
import { Server } from '../../spec-support/simulation/server';

describe('older data never replaces newer in a query with a RestStore', () => {
  const tabs = useQueryTabs();
  let server: Server;
  beforeEach(() => (server = new Server()));
  const openApp = () =>
    tabs.openApp(undefined, [{ provide: HttpBackend, useValue: server.backendFor(0) }]);

  const serve = async (...choices: number[]) => {
    for (const choice of choices) await sleep().then(() => server.step(choice, () => undefined));
  };
  async function rest() {
    const app = await openApp();
    const into = app.scope(
      () => new RestStore<Row>([], { url: '/items', optimistic: true, draftId: () => -1 }),
    );
    return { app, into, list: app.scope(() => app.query({ into } as never)) };
  }

  it('that has written to rows which had not loaded', async () => {
    const { app, into } = await rest();
    void [into.patch({ id: 1, body: { name: 'mine' } }), into.delete(2)];
    await serve(0, 0, 0, 0);
    await app.answer({ ...row(1), done: true }, row(2));
    expect(into.snapshot()).toEqual([{ ...row(1, 'mine'), done: true }]);
  });

  it('whose draft is deleted while a refetch is under way', async () => {
    const { app, into, list } = await rest();
    await app.answer();
    void [into.create({ body: {} }), into.delete(-1)];
    await serve(0, 0);
    list.reload();
    await app.answer({ id: 5 });
    expect(into.snapshot()).toEqual([]);
    list.reload();
    await serve(0, 0);
    await app.answer({ id: 5 });
    expect(into.snapshot()).toEqual([]);
  });

  it('whose reply to a write meets a field that was written since it was sent', async () => {
    const { app, into } = await rest();
    await app.answer(row(1));
    void into.patch({ id: 1, body: { name: 'sent', done: true } });
    into.update(1, { name: 'typed' });
    await serve(0, 0);
    expect(into.snapshot()).toEqual([{ id: 1, name: 'typed', done: true }]);
  });
});
