import {
  HttpInterceptorFn,
  HttpResponse,
  provideHttpClient,
  withFetch,
  withInterceptors,
} from '@angular/common/http';
import { signal } from '@angular/core';
import { concat, ignoreElements, of, timer } from 'rxjs';
import { startApp } from '../../spec-support/app';
import { create, Hero, HEROES, shown, startRestApp, wrong } from '../../spec-support/rest-heroes';

describe('a RestStore, when a reply arrives,', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(async () => ({ errors } = await startRestApp()));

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
});
