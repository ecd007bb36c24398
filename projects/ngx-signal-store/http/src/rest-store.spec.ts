import { HttpErrorResponse, provideHttpClient, withInterceptors } from '@angular/common/http';
import { RestOptions, RestStore } from 'ngx-signal-store/http';
import { codes, inApp, sleep, startApp } from '../../spec-support/app';
import { serve } from '../../spec-support/rest';
import { Hero, HEROES, wrong } from '../../spec-support/rest-heroes';

const ODD = 'a/b c?d#é%';

describe('RestStore, against json-server', () => {
  let errors: ReturnType<typeof startApp>;
  let requests: string[];
  const create = (options: Partial<RestOptions<Hero>> = {}, rows: Hero[] = HEROES) =>
    inApp(() => new RestStore<Hero>(rows, { url: '/rest/heroes', ...options }));
  const names = (store: RestStore<Hero>) => store.snapshot().map(({ name }) => name);
  const onServer = async () => (await fetch('/rest/heroes')).json();

  beforeEach(async () => {
    requests = [];
    errors = startApp({}, [
      provideHttpClient(
        withInterceptors([
          (request, next) => (
            requests.push(`${request.method} ${request.urlWithParams}`),
            next(request)
          ),
        ]),
      ),
    ]);
    await serve({ heroes: HEROES, teams: [{ id: 1 }, { id: 2 }] });
  });

  it('follows the server through all six verbs', async () => {
    const store = create({}, []);
    await store.get(2);
    expect(names(store)).toEqual(['Bo']);
    await store.find();
    expect(await store.create({ body: { name: 'Cy' } })).toEqual({
      status: 'success',
      value: { name: 'Cy', id: 3 },
    });
    await store.put({ body: { id: 1, name: 'Al' } });
    await store.patch({ id: 2, body: { name: 'Bea' } });
    await store.delete(3);
    expect(store.snapshot()).toEqual([
      { id: 1, name: 'Al' },
      { id: 2, name: 'Bea', teamId: 2 },
    ]);
    expect([await onServer(), store.lastRequest(), errors]).toEqual([
      store.snapshot(),
      { kind: 'delete' },
      [],
    ]);
  });

  it('fills in nested URL parameters and a query', async () => {
    const store = create({ url: '/rest/teams/:team/heroes', params: () => ({ team: 1 }) });
    await store.find();
    expect(names(store)).toEqual(['Ada']);
    await store.find({ params: { team: 2 }, query: { name: ['Bo', 'a&b'], none: undefined } });
    expect([names(store), requests[1]]).toEqual([
      ['Bo'],
      'GET /rest/teams/2/heroes?name=Bo&name=a%26b',
    ]);
  });

  it('encodes an id, and sends nothing for one that would name another URL', async () => {
    const store = create();
    await store.create({ body: { id: ODD, name: 'Odd' } });
    expect((await store.patch({ id: ODD, body: { name: 'Even' } })).status).toBe('success');
    for (const id of ['', '.', '..', undefined!]) await store.delete(id);
    await create({ url: '/rest/teams/:team/heroes' }).find();
    expect([requests.length, new Set(codes(errors)), errors.length]).toEqual([
      2,
      new Set(['bad-argument']),
      5,
    ]);
  });

  for (const [name, headers] of Object.entries<Record<string, string>>({
    204: { 'x-status': '204' },
    'an empty 200': { 'x-status': '200', 'x-body': '' },
  })) {
    it(`takes what it sent when the reply is ${name}`, async () => {
      const store = create();
      await store.put({ body: { id: 1, name: 'Al' }, ...wrong(headers) });
      await store.patch({ id: 2, body: { name: 'Bea' }, ...wrong(headers) });
      await store.create({ body: { id: 7, name: 'Cy' }, ...wrong(headers) });
      await store.create({ body: { name: 'no id' }, ...wrong(headers) });
      await store.delete({ id: 1, ...wrong(headers) });
      expect([names(store), errors]).toEqual([['Bea', 'Cy'], []]);
    });
  }

  it('keeps its rows through a 404, a 500 and a dropped connection', async () => {
    const statuses: unknown[] = [];
    const store = create({
      onError: (error, kind) => statuses.push(kind, (error as HttpErrorResponse).status),
    });
    await store.get(9);
    await store.find(wrong({ 'x-status': '500' }));
    await store.delete({ id: 1, ...wrong({ 'x-drop': '1' }) });
    expect([statuses, store.snapshot(), store.lastRequest()]).toEqual([
      ['get', 404, 'find', 500, 'delete', 0],
      HEROES,
      { kind: 'delete', error: store.delete.error() },
    ]);
    expect((await store.delete(1)).status).toBe('success');
  });

  it('takes a reply of the wrong shape as an error', async () => {
    const store = create();
    for (const body of ['{"items":[]}', '[1]', '[null]', '[{"id":1},{"id":1}]', '']) {
      await store.find(wrong({ 'x-body': body }));
    }
    for (const body of ['[]', '{"name":"x"}', '{"id":2}', '"ok"']) {
      await store.patch({ id: 1, body: {}, ...wrong({ 'x-body': body }) });
    }
    expect([codes(errors), store.snapshot()]).toEqual([Array(9).fill('bad-reply'), HEROES]);
  });

  it('lets the newest find win', async () => {
    const store = create();
    const [slow] = await Promise.all([
      store.find({ query: { name: 'Ada' }, ...wrong({ 'x-delay': '100' }) }),
      store.find({ query: { name: 'Bo' } }),
    ]);
    expect([slow.status, names(store)]).toEqual(['cancelled', ['Bo']]);
  });

  it('sends writes one at a time, in order', async () => {
    const store = create();
    const all = [
      store.patch({ id: 1, body: { name: 'first' }, ...wrong({ 'x-delay': '50' }) }),
      store.put({ body: { id: 1, name: 'second' } }),
      store.delete(2),
    ];
    expect(requests.length).toBe(1);
    store.delete.cancel();
    await Promise.all(all);
    expect([names(store), requests]).toEqual([
      ['second', 'Bo'],
      ['PATCH /rest/heroes/1', 'PUT /rest/heroes/1'],
    ]);
  });

  it('lets no late read undo a write', async () => {
    const store = create();
    const late = [
      store.find(wrong({ 'x-delay': '500' })),
      store.get({ id: 1, ...wrong({ 'x-delay': '500' }) }),
    ];
    await sleep(100);
    await Promise.all([
      store.patch({ id: 1, body: { name: 'Al' } }),
      store.create({ body: { name: 'Cy' } }),
      store.delete(2),
      ...late,
    ]);
    expect(names(store)).toEqual(['Al', 'Cy']);
  });

  it('shows optimistic writes at once, and takes back those that fail', async () => {
    const store = create({ optimistic: true, onError: () => undefined });
    const all = [
      store.delete({ id: 2, ...wrong({ 'x-status': '500' }) }),
      store.patch({ id: 1, body: { name: 'Al' } }),
      store.patch({ id: 1, body: { name: 'no' }, ...wrong({ 'x-status': '500' }) }),
    ];
    expect(names(store)).toEqual(['no']);
    await Promise.all(all);
    expect(store.snapshot()).toEqual(await onServer());
  });

  it('keeps the reply to one optimistic write when the next fails', async () => {
    const store = create({ optimistic: true, onError: () => undefined });
    await Promise.all([
      store.patch({ id: 1, body: { name: 'al' }, ...wrong({ 'x-body': '{"id":1,"name":"AL"}' }) }),
      store.patch({ id: 1, body: { name: 'no' }, ...wrong({ 'x-status': '500' }) }),
    ]);
    expect(names(store)).toEqual(['AL', 'Bo']);
  });

  it('lists a row that was patched before it was loaded', async () => {
    const store = create({}, []);
    const late = store.find(wrong({ 'x-delay': '300' }));
    await sleep(50);
    await Promise.all([store.patch({ id: 1, body: { name: 'Al' } }), late]);
    expect(names(store)).toEqual(['Al', 'Bo']);
  });

  it("keeps one collection's late reply out of another", async () => {
    const store = create({ url: '/rest/teams/:team/heroes' });
    await Promise.all([
      store.create({ params: { team: 1 }, body: { name: 'Cy' }, ...wrong({ 'x-delay': '300' }) }),
      store.find({ params: { team: 2 } }),
    ]);
    expect(names(store)).toEqual(['Bo']);
  });

  it("adds a call's headers to the store's", async () => {
    const store = create({ http: { headers: { 'x-body': '[]' } } });
    await store.find(wrong({ 'x-delay': '1' }));
    expect(names(store)).toEqual([]);
  });
});
