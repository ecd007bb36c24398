import {
  HttpInterceptorFn,
  HttpParams,
  HttpResponse,
  provideHttpClient,
  withFetch,
  withInterceptors,
} from '@angular/common/http';
import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { StoreRegistry, undoHistory } from 'ngx-signal-store';
import { RestOptions, RestStore } from 'ngx-signal-store/http';
import { concat, ignoreElements, of, timer } from 'rxjs';
import { codes, inApp, startApp, withCode } from '../../spec-support/app';
import { serve } from '../../spec-support/rest';

interface Hero {
  id: string | number;
  name: string;
  teamId?: number | string;
}

const HEROES: Hero[] = [
  { id: 1, name: 'Ada', teamId: 1 },
  { id: 2, name: 'Bo', teamId: 2 },
];
const wrong = (headers: Record<string, string>) => ({ options: { headers } });
const slow = (ms: number) => wrong({ 'x-delay': `${ms}` });
const FAILS = wrong({ 'x-status': '500' });

describe('RestStore at its edges', () => {
  let errors: ReturnType<typeof startApp>;
  let requests: string[];
  const log: HttpInterceptorFn = (request, next) => {
    const body = request.body ? ` ${JSON.stringify(request.body)}` : '';
    requests.push(`${request.method} ${request.urlWithParams}${body}`);
    return next(request);
  };
  const create = (options: Partial<RestOptions<Hero>> = {}, rows = HEROES) =>
    inApp(() => new RestStore<Hero>(rows, { url: '/rest/heroes', optimistic: true, ...options }));
  const shown = (store: RestStore<Hero>) => store.snapshot().map(({ id, name }) => `${id} ${name}`);

  beforeEach(async () => {
    requests = [];
    errors = startApp({}, [provideHttpClient(withInterceptors([log]))]);
    await serve({ heroes: HEROES, teams: [{ id: 1 }, { id: 2 }] });
  });

  for (const backend of [[], [withFetch()]]) {
    it(`takes the text OK as success, ${backend.length ? 'with' : 'without'} fetch`, async () => {
      errors = startApp({}, [provideHttpClient(...backend)]);
      const store = create();
      await store.delete({ id: 1, ...wrong({ 'x-body': 'OK', 'x-type': 'html' }) });
      await store.patch({
        id: 2,
        body: { name: 'Bea' },
        ...wrong({ 'x-body': 'OK', 'x-type': 'txt' }),
      });
      expect([shown(store), errors]).toEqual([['2 Bea'], []]);
      await store.patch({
        id: 2,
        body: { name: 'X' },
        ...wrong({ 'x-body': '<p>Log in', 'x-type': 'html' }),
      });
      expect([shown(store), errors.length]).toEqual([['2 Bea'], 1]);
    });
  }

  it('finds a row by an id that is text, as one from the router is', async () => {
    const store = create();
    const patched = store.patch({ id: '1', body: { name: 'Al' } });
    expect(shown(store)).toEqual(['1 Al', '2 Bo']);
    await patched;
    await store.put({ body: { id: '1', name: 'Ali' } });
    const deleted = store.delete('2');
    expect(shown(store)).toEqual(['1 Ali']);
    await deleted;
    const cautious = create({ optimistic: false });
    await cautious.patch({ id: '1', body: { name: 'Alma' } });
    expect([cautious.item(1)()?.name, errors]).toEqual(['Alma', []]);
  });

  it('shows the row that find brought, when an optimistic patch fails later', async () => {
    const store = create({}, [{ id: 1, name: 'Old' }]);
    const patched = store.patch({
      id: 1,
      body: { name: 'X' },
      ...wrong({ 'x-status': '409', 'x-delay': '150' }),
    });
    await store.find(wrong({ 'x-body': '[{"id":1,"name":"New"}]' }));
    expect(shown(store)).toEqual(['1 X']);
    await patched;
    expect(shown(store)).toEqual(['1 New']);
  });

  it('keeps both rows when an interceptor emits from its cache and completes later', async () => {
    const cache: HttpInterceptorFn = ({ url }) =>
      concat(
        of(new HttpResponse({ body: HEROES[Number(url.at(-1)) - 1] })),
        timer(5).pipe(ignoreElements()),
      );
    startApp({}, [provideHttpClient(withInterceptors([cache]))]);
    const store = create({}, []);
    await Promise.all([store.get(1), store.get(2)]);
    expect(shown(store)).toEqual(['1 Ada', '2 Bo']);
  });

  it('sends HttpParams, URLSearchParams and Dates, and refuses a nested object', async () => {
    const store = create();
    await store.find({ query: new HttpParams({ fromObject: { name: 'Bo' } }) });
    await store.find({ query: new URLSearchParams('id=1&id=2') });
    await store.find({ query: { since: [new Date(0), null] } });
    await store.find({ query: { filter: { name: 'Bo' } } });
    expect(requests.map((request) => request.split('?')[1])).toEqual([
      'name=Bo',
      'id=1&id=2',
      'since=1970-01-01T00:00:00.000Z',
    ]);
    expect(codes(errors)).toEqual(['bad-argument']);
  });

  it("keeps another collection's slow get and optimistic writes out of the list", async () => {
    const team = signal(1);
    const store = create({ url: '/rest/teams/:team/heroes', params: () => ({ team: team() }) }, []);
    await store.find();
    const late = store.get({
      id: 1,
      ...wrong({ 'x-delay': '100', 'x-status': '200', 'x-body': '{"id":1,"name":"Ada"}' }),
    });
    team.set(2);
    await store.find();
    expect((await late).status).toBe('success');
    const writes = [
      store.delete({ id: 2, params: { team: 1 } }),
      store.put({ body: { id: 7, name: 'Far' }, params: { team: 1 } }),
    ];
    expect(shown(store)).toEqual(['2 Bo']);
    await Promise.all(writes);
    expect(shown(store)).toEqual(['2 Bo']);
  });

  it('ends each path with a slash on request', async () => {
    for (const url of ['/rest/heroes/', '/rest/heroes']) {
      const store = create({ url, trailingSlash: true });
      await store.find({ query: { name: 'Bo' } });
      await store.get(2);
    }
    const expected = ['GET /rest/heroes/?name=Bo', 'GET /rest/heroes/2/'];
    expect(requests).toEqual([...expected, ...expected]);
  });

  it('unwraps replies', async () => {
    const store = create({
      unwrap: (reply: { all: Hero[]; one: Hero }, kind) =>
        kind === 'find' ? reply.all : reply.one,
    });
    await store.find(wrong({ 'x-body': '{"all":[{"id":1,"name":"A"}]}' }));
    await store.get({ id: 2, ...wrong({ 'x-body': '{"one":{"id":2,"name":"B"}}' }) });
    await store.delete(1);
    expect([shown(store), errors]).toEqual([['2 B'], []]);
  });

  it('makes no undo step of a request that was skipped', async () => {
    const store = create({}, []);
    const history = inApp(() => undoHistory(store));
    await history.skip(() => store.find());
    expect([store.count(), history.canUndo()]).toEqual([2, false]);
  });

  describe('with draftId', () => {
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
});
