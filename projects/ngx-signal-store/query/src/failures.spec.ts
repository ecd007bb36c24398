import { HttpErrorResponse } from '@angular/common/http';
import { QueryClient } from '@tanstack/query-core';
import { EntityStore } from 'ngx-signal-store';
import { storeQuery } from 'ngx-signal-store/query';
import { EMPTY } from 'rxjs';
import { codes, inApp, startApp, tick } from '../../spec-support/app';
import { Hero, HEROES, names, settled, useHeroQueries } from '../../spec-support/hero-queries';

describe('a query that meets an error', () => {
  let errors: ReturnType<typeof startApp>;
  let store: EntityStore<Hero>;
  let client: QueryClient;
  let headers: Record<string, string>;
  beforeEach(() => (headers = {}));
  const { list } = useHeroQueries(
    (app) => ({ errors, store, client } = app),
    () => headers,
  );

  it('fails as a resource does, and keeps its value after a failed refetch', async () => {
    headers = { 'x-status': '500' };
    const all = list();
    await settled(all);
    expect([all.status(), all.hasValue(), all.snapshot().status]).toEqual([
      'error',
      false,
      'error',
    ]);
    expect(all.error()).toBeInstanceOf(HttpErrorResponse);
    expect(() => all.value()).toThrowError(/failed/);
    headers = {};
    all.reload();
    await settled(all);
    expect([all.status(), all.error()]).toEqual(['resolved', undefined]);
    headers = { 'x-status': '500' };
    all.reload();
    expect(all.status()).toBe('reloading');
    await settled(all);
    expect([all.status(), all.value(), !!all.error(), store.count(), errors]).toEqual([
      'resolved',
      HEROES,
      true,
      5,
      [],
    ]);
  });

  it('keeps its rows after a malformed reply, and removes none from the store after an empty one', async () => {
    const all = list();
    await settled(all);
    for (const body of [
      '[{"id":1,"name":"X"},{"name":"No id"}]',
      '{"items":[]}',
      '[null,1]',
      '"text"',
      '[{"id":1',
    ]) {
      headers = { 'x-body': body };
      all.reload();
      await settled(all);
      expect([!!all.error(), names(all)])
        .withContext(body)
        .toEqual([true, 'Ada,Bo,Cy,Di,Ed']);
    }
    for (headers of [{ 'x-body': '[]' }, { 'x-status': '204' }] as (typeof headers)[]) {
      all.reload();
      await settled(all);
      expect([all.error(), names(all), store.count()]).toEqual([undefined, '', 5]);
    }
    client.setQueryData(['list', ''], [{ name: 'No id' }]);
    tick();
    expect(codes(errors)).toEqual(['bad-reply']);
  });

  it('shows an error in its options, in select and of an empty observable', async () => {
    const fail = (): never => {
      throw new Error('Broken');
    };
    const queries = inApp(() => [
      storeQuery(fail),
      storeQuery(() => ({ queryKey: ['a'], queryFn: () => 1, select: fail })),
      storeQuery(() => ({ queryKey: ['b'], queryFn: () => EMPTY })),
    ]);
    await settled(...queries);
    expect(queries.map((query) => query.error()?.message)).toEqual([
      'Broken',
      'Broken',
      jasmine.stringContaining('without a value'),
    ]);
  });
});
