import { signal } from '@angular/core';
import { EntityStore } from 'ngx-signal-store';
import { RestStore } from 'ngx-signal-store/http';
import { Row, row, text, useQueryTabs } from '../../spec-support/query-tabs';

describe('with replies that come late,', () => {
  const { openApp } = useQueryTabs();

  it('writes confirmed during the first find of another collection are kept', async () => {
    const [app, team] = [await openApp(), signal('red')];
    const rest = app.scope(
      () => new RestStore<Row>([], { url: '/:team', params: () => ({ team: team() }) }),
    );
    rest.find();
    await app.reply('GET /red', [row(1)]);
    team.set('blue');
    rest.find();
    rest.create({ body: { name: 'new' } });
    await app.reply('POST /blue', row(7, 'new'));
    rest.delete(6);
    await app.reply('DELETE /blue/6', null);
    await app.reply('GET /blue', [row(5), row(6)]);
    expect(text(rest.snapshot())).toBe('5:old,7:new');
  });

  it('a RestStore on the selected board keeps an edit made while it refetches after moving back', async () => {
    const [app, id] = [await openApp(), signal('a')];
    const root = app.scope(
      () => new EntityStore<{ id: string; cards?: Row[] }>([{ id: 'a' }, { id: 'b' }]),
    );
    const rest = app.scope(
      () =>
        new RestStore<Row>(root.item(id).slice('cards'), {
          url: '/:id',
          params: () => ({ id: id() }),
          optimistic: true,
        }),
    );
    for (const [key, rows] of [
      ['a', [row(1), row(2)]],
      ['b', [row(3)]],
    ] as const) {
      id.set(key);
      rest.find();
      await app.reply(`GET /${key}`, rows);
    }
    id.set('a');
    rest.find();
    expect(text(rest.snapshot())).toBe('1:old,2:old');
    rest.patch({ id: 1, body: { name: 'edited' } });
    await app.reply('PATCH /a/1', row(1, 'edited'));
    rest.delete(2);
    await app.reply('DELETE /a/2', null);
    await app.reply('GET /a', [row(1), row(2)]);
    expect(text(rest.snapshot())).toBe('1:edited');
  });

  it('a RestStore on the selected board writes a reply to the board that it was for', async () => {
    const [app, id] = [await openApp(), signal('a')];
    const root = app.scope(
      () => new EntityStore<{ id: string; cards?: Row[] }>([{ id: 'a' }, { id: 'b' }]),
    );
    const rest = app.scope(
      () =>
        new RestStore<Row>(root.item(id).slice('cards'), {
          url: '/:id',
          params: () => ({ id: id() }),
        }),
    );
    rest.find();
    await app.reply('GET /a', [row(1)]);
    rest.create({ body: { name: 'new' } });
    id.set('b');
    rest.find();
    await app.reply('POST /a', row(2, 'new'));
    expect(text(root.item('b')()?.cards))
      .withContext('board b')
      .toBe('');
    await app.reply('GET /b', [row(3)]);
    const [a, b] = root.snapshot().map(({ cards }) => cards);
    expect([text(a), text(b)]).toEqual(['1:old,2:new', '3:old']);
  });

  it('a slow find of one board does not write into the board selected since', async () => {
    const [app, id] = [await openApp(), signal('a')];
    const root = app.scope(
      () =>
        new EntityStore<{ id: string; cards?: Row[] }>([{ id: 'a' }, { id: 'b', cards: [row(3)] }]),
    );
    const rest = app.scope(
      () =>
        new RestStore<Row>(root.item(id).slice('cards'), {
          url: '/:id',
          params: () => ({ id: id() }),
        }),
    );
    rest.find();
    id.set('b');
    await app.reply('GET /a', [row(1)]);
    expect(text(root.item('b')()?.cards)).toBe('3:old');
  });

  for (const what of ['edit', 'removal']) {
    it(`the reply to a draft's create leaves a direct ${what} of the real row`, async () => {
      const app = await openApp();
      const rest = app.scope(
        () => new RestStore<Row>([], { url: '/r', optimistic: true, draftId: () => -1 }),
      );
      rest.create({ body: { name: 'new' } });
      rest.find();
      await app.reply('GET /r', [row(5, 'new')]);
      if (what === 'edit') rest.update(5, { name: 'typed' });
      else rest.remove(5);
      await app.reply('POST /r', row(5, 'new'));
      expect(text(rest.snapshot())).toBe(what === 'edit' ? '5:typed' : '');
    });
  }

  it('an older reply does not add a row that a newer complete list lacks', async () => {
    const app = await openApp();
    const rest = app.scope(() => new RestStore<Row>([], { url: '/r' }));
    rest.get(2);
    rest.find();
    await app.reply('GET /r', [row(1)]);
    await app.reply('GET /r/2', row(2));
    expect(text(rest.snapshot())).toBe('1:old');
  });

  it('the reply to a patch undoes no call on another field, and no read undoes that reply', async () => {
    const app = await openApp();
    const rest = app.scope(() => new RestStore<Row & { rev?: number }>([row(1)], { url: '/r' }));
    rest.patch({ id: 1, body: { name: 'patched' } });
    rest.get(1);
    app.call(() => rest.update(1, { done: true })).succeed();
    await app.reply('PATCH /r/1', { ...row(1, 'patched'), done: false, rev: 2 });
    await app.reply('GET /r/1', { ...row(1), done: false, rev: 1 });
    expect([rest.snapshot(), app.requests]).toEqual([
      [{ ...row(1, 'patched'), done: true, rev: 2 }],
      [],
    ]);
  });
});
