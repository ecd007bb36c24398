import { PLATFORM_ID } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { createApplication } from '@angular/platform-browser';
import {
  dehydrate,
  MutationCache,
  onlineManager,
  QueryCache,
  QueryClient,
} from '@tanstack/query-core';
import { provideStoreQuery, storeQuery } from 'ngx-signal-store/query';
import { inApp, startApp, tick, until, withCode } from '../../spec-support/app';

describe('provideStoreQuery', () => {
  type Source = Parameters<typeof provideStoreQuery>[0];
  const apps: { destroy(): void }[] = [];
  afterEach(() => apps.splice(0).forEach((app) => app.destroy()));
  async function request(source: Source) {
    const app = await createApplication({
      providers: [{ provide: PLATFORM_ID, useValue: 'server' }, provideStoreQuery(source)],
    });
    apps.push(app);
    return app.injector.get(QueryClient);
  }
  const start = (source: Source, providers: unknown[] = []) => {
    startApp({}, [provideStoreQuery(source), providers]);
    return TestBed.inject(QueryClient);
  };

  for (const how of ['a config', 'a factory that returns one config']) {
    it(`gives each request on a server its own caches, with the callbacks of ${how}`, async () => {
      const onSuccess = jasmine.createSpy();
      const config = {
        queryCache: new QueryCache({ onSuccess }),
        mutationCache: new MutationCache({ onSuccess }),
      };
      const source = how === 'a config' ? config : () => config;
      const [ada, bob] = [await request(source), await request(source)];
      await ada.fetchQuery({ queryKey: ['me'], queryFn: () => 'ada' });
      expect(bob.getQueryData(['me'])).toBeUndefined();
      await bob
        .getMutationCache()
        .build(bob, { mutationFn: async () => 'bob' })
        .execute(0);
      expect([
        ada.getMutationCache().getAll(),
        onSuccess.calls.allArgs().map(([value]) => value),
      ]).toEqual([[], ['ada', 'bob']]);
    });
  }

  it('refuses a client that a factory gives to a second request', async () => {
    const client = new QueryClient();
    await request(() => client);
    expect(() =>
      start(() => client, [{ provide: PLATFORM_ID, useValue: 'server' }]),
    ).toThrowMatching(withCode('bad-argument'));
  });

  it('refuses a client from another copy of query-core', () => {
    class Copy {
      getQueryCache = () => new QueryCache();
    }
    expect(() => start(new Copy() as QueryClient)).toThrowError(/another copy/);
  });

  it('tells no listener of an empty cache when the app is destroyed', () => {
    const client = start({});
    let saved = 0;
    client.getQueryCache().subscribe(() => (saved = dehydrate(client).queries.length));
    client.setQueryData(['rows'], []);
    startApp();
    expect([saved, client.getQueryCache().getAll()]).toEqual([1, []]);
  });

  it('makes a query wait if the page is loaded while offline', async () => {
    spyOnProperty(navigator, 'onLine').and.returnValue(false);
    start({});
    const query = inApp(() => storeQuery(() => ({ queryKey: ['n'], queryFn: () => 1 })));
    tick();
    expect([query.status(), query.isPaused()]).toEqual(['loading', true]);
    window.dispatchEvent(new Event('online'));
    await until(query.value);
    expect([query.isPaused(), onlineManager.isOnline()]).toEqual([false, true]);
  });
});
