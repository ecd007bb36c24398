import { HttpParams } from '@angular/common/http';
import { undoHistory } from 'ngx-signal-store';
import { codes, inApp, startApp } from '../../spec-support/app';
import { create, shown, startRestApp } from '../../spec-support/rest-heroes';

describe('a RestStore, when it sends a request,', () => {
  let errors: ReturnType<typeof startApp>;
  let requests: string[];
  beforeEach(async () => ({ errors, requests } = await startRestApp()));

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

  it('ends each path with a slash on request', async () => {
    for (const url of ['/rest/heroes/', '/rest/heroes']) {
      const store = create({ url, trailingSlash: true });
      await store.find({ query: { name: 'Bo' } });
      await store.get(2);
    }
    const expected = ['GET /rest/heroes/?name=Bo', 'GET /rest/heroes/2/'];
    expect(requests).toEqual([...expected, ...expected]);
  });

  it('makes no undo step of a request that was skipped', async () => {
    const store = create({}, []);
    const history = inApp(() => undoHistory(store));
    await history.skip(() => store.find());
    expect([store.count(), history.canUndo()]).toEqual([2, false]);
  });
});
