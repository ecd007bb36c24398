import { inject, signal } from '@angular/core';
import { memoryStorage, provideStoreOverrides } from 'ngx-signal-store';
import { sleep, until } from '../../spec-support/app';
import { Auth, Tracker } from '../../spec-support/examples/offline-tracker';
import { useNetwork } from '../../spec-support/outbox';
import { useQueryTabs } from '../../spec-support/query-tabs';

describe("the manual's offline tracker", () => {
  const { openApp } = useQueryTabs();
  const setOnline = useNetwork();

  it("keeps a user's related rows and calls from the next user, and sends them on return", async () => {
    const storage = memoryStorage();
    const app = await openApp(undefined, [provideStoreOverrides(() => ({ storage })) as never]);
    const { auth, tracker } = app.scope(() => ({ auth: inject(Auth), tracker: inject(Tracker) }));
    const logIn = async (user: string | null) => {
      auth.userId.set(user);
      for (let round = 0; round < 2; round++) await (app.tick(), sleep(5));
    };
    const titles = () => tracker.issues().map(({ id, title }) => `${id} ${title}`);
    await logIn('ann');
    await app.reply(
      'GET /api/issues',
      [1, 2].map((id) => ({ id, title: 'Old' })),
    );
    await app.reply('GET /api/notes', [{ id: 1, issueId: 2, text: 'Gone soon' }]);
    await until(() => titles().length);

    setOnline(false);
    void tracker.create({ id: 'issue', title: 'New' });
    void tracker.addNote({ id: 'note', issueId: 'issue', text: 'First' });
    const { draft } = app.scope(() => ({ draft: tracker.draft(signal('issue')) }));
    draft.slice('title').set('Newer');
    void tracker.edit({ id: 'issue', ...draft.changes() });
    draft.discard();
    void tracker.remove(2);
    await app.logOut();
    await logIn('bob');
    expect([titles(), tracker.outbox.waiting()]).toEqual([[], []]);

    await logIn('ann');
    expect(titles()).toEqual(['1 Old', 'issue Newer']);
    setOnline(true);
    const sent = [];
    for (const [line, reply] of [
      ['POST /api/issues', { id: 3 }],
      ['POST /api/notes', { id: 2 }],
      ['PATCH /api/issues/3', {}],
      ['DELETE /api/issues/2', {}],
    ] as const) {
      const find = () => app.requests.find((request) => request.line === line);
      await until(find);
      sent.push(find()!.body);
      await app.reply(line, reply);
    }
    await until(() => !tracker.outbox.waiting().length);
    expect(sent.slice(1, 3)).toEqual([{ issueId: 3, text: 'First' }, { title: 'Newer' }]);
    expect([titles(), tracker.notes.keys()]).toEqual([['1 Old', '3 Newer'], [3]]);
  });
});
