import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { StoreRegistry, undoHistory } from 'ngx-signal-store';
import { inApp, startApp, withCode } from '../../spec-support/app';
import { create, FAILS, shown, slow, startRestApp, wrong } from '../../spec-support/rest-heroes';

describe('a RestStore with draftId', () => {
  let errors: ReturnType<typeof startApp>;
  let requests: string[];
  beforeEach(async () => ({ errors, requests } = await startRestApp()));

  const draftId = () => 'draft';

  it('shows a new row at once, and sends the writes that wait for it to its real id', async () => {
    const store = create({ draftId });
    const created = store.create({ body: { name: 'Cy' } });
    store.move('draft', 0);
    const patched = store.patch({
      id: 'draft',
      body: { id: 'draft', name: 'Cyd' },
      ...slow(150),
    });
    expect(shown(store)).toEqual(['draft Cyd', '1 Ada', '2 Bo']);
    await created;
    expect(shown(store)).toEqual(['3 Cyd', '1 Ada', '2 Bo']);
    await store.find(wrong({ 'x-body': '[{"id":3,"name":"Cy"}]' }));
    expect(shown(store)).toEqual(['3 Cyd']);
    await patched;
    await store.put({ body: { id: 'draft', name: 'Sid' } });
    expect([shown(store), errors]).toEqual([['3 Sid'], []]);
    expect(requests.join()).not.toContain('draft');
  });

  it('takes back a failed write to a draft, and a failed delete of one', async () => {
    const store = create({ draftId }, []);
    await Promise.all([
      store.create({ body: { name: 'Cy' } }),
      store.patch({ id: 'draft', body: { name: 'X' }, ...FAILS }),
      store.delete({ id: 'draft', ...FAILS }),
    ]);
    expect(shown(store)).toEqual(['3 Cy']);
  });

  it('removes the draft if the server refuses it, and sends nothing that waited for it', async () => {
    const store = create({ draftId }, []);
    const results = await Promise.all([
      store.create({ body: { name: 'Cy' }, ...FAILS }),
      store.patch({ id: 'draft', body: { name: 'X' } }),
      store.get('draft'),
    ]);
    expect(results.map(({ status }) => status)).toEqual(['error', 'cancelled', 'cancelled']);
    expect([shown(store), requests.length, errors.length]).toEqual([[], 1, 1]);
  });

  it('lists the row once if find brings it before create has answered', async () => {
    const store = create({ draftId });
    const created = store.create({ body: { name: 'Cy' }, ...slow(150) });
    await store.find(wrong({ 'x-body': '[{"id":3,"name":"Cy"}]' }));
    await created;
    expect(shown(store)).toEqual(['3 Cy']);
  });

  it('never sends the id of a refused draft, and never undoes back to a draft id', async () => {
    const store = create({ draftId }, []);
    const history = inApp(() => undoHistory(store));
    await store.create({ body: { name: 'Cy' }, ...FAILS });
    await store.create({ body: { id: 'draft', name: 'Cy' } });
    history.undo();
    expect([shown(store), requests.join().includes('draft')]).toEqual([['3 Cy'], false]);
  });

  it('shows a created row in its own collection only, and forgets the collection at a logout', async () => {
    const team = signal(1);
    const store = create(
      { url: '/rest/teams/:team/heroes', params: () => ({ team: team() }), draftId },
      [],
    );
    const visit = (id: number) => (team.set(id), store.find(wrong({ 'x-body': '[]' })));
    let created = store.create({ body: { name: 'Cy' }, ...slow(150) });
    await visit(2);
    await created;
    expect(shown(store)).toEqual([]);
    created = store.create({ body: { name: 'Di' }, ...slow(300) });
    await visit(1);
    await visit(2);
    await created;
    expect(shown(store)).toEqual(['4 Di']);
    await TestBed.inject(StoreRegistry).restartAll();
    team.set(1);
    await store.create({ body: { name: 'Ed' } });
    expect(shown(store)).toEqual(['5 Ed']);
  });

  it('works with an id option that reads one field, and refuses any other', async () => {
    const store = create({ id: (hero) => hero.teamId!, draftId }, []);
    const created = store.create({
      body: { name: 'Cy' },
      ...wrong({ 'x-body': '{"teamId":9}' }),
    });
    expect(store.ids()).toEqual(['draft']);
    await created;
    expect(store.ids()).toEqual([9]);
    expect(() => create({ id: (hero) => `${hero.teamId}/${hero.id}`, draftId })).toThrowMatching(
      withCode('bad-argument'),
    );
  });
});
