import { Location } from '@angular/common';
import { provideLocationMocks } from '@angular/common/testing';
import { Component, ErrorHandler, inject, Injectable } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { NavigationStart, provideRouter, Router } from '@angular/router';
import { RouterTestingHarness } from '@angular/router/testing';
import { SignalStore, StoreOptions } from 'ngx-signal-store';
import { bindQueryParams, QueryParams, QueryParamsOptions } from 'ngx-signal-store/router';
import { collect, inApp, sleep, startApp, withCode } from '../../spec-support/app';
import { slowStorage, useEmptyStorage } from '../../spec-support/storage';

interface State {
  q: string;
  page: number;
  done: boolean;
  from?: Date;
  tags: string[];
  ids: number[];
  sort: 'name' | 'price';
  size: [number, number];
}

const DEFAULTS: State = {
  q: '',
  page: 1,
  done: false,
  tags: [],
  ids: [5],
  sort: 'name',
  size: [1, 1],
};
const PARAMS: QueryParams<State> = {
  q: 'string',
  page: { name: 'p', type: 'number' },
  done: 'boolean',
  from: 'date',
  tags: 'string[]',
  ids: 'number[]',
  sort: ['name', 'price'],
  size: {
    parse: (text) => JSON.parse(`[${text.replace('x', ',')}]`),
    serialize: (size) => size.join('x'),
  },
};

// @ts-expect-error A type that does not fit the key
export const WRONG: QueryParams<State> = { page: 'string' };

describe('bindQueryParams', () => {
  useEmptyStorage();

  async function visit(
    url: string,
    options: QueryParamsOptions = {},
    storeOptions: StoreOptions<State> = {},
  ) {
    @Component({ template: '' })
    class Page {
      readonly binding = bindQueryParams(store, PARAMS, options);
    }
    const routes = [
      {
        path: 'list',
        component: Page,
        runGuardsAndResolvers: 'always' as const,
        canActivate: [
          (route: { queryParams: object }) => !Object.values(route.queryParams).includes('refused'),
        ],
      },
      { path: 'other', children: [] },
    ];
    startApp({}, [provideRouter(routes), provideLocationMocks()]);
    const store = inApp(() => new SignalStore(DEFAULTS, storeOptions));
    const router = TestBed.inject(Router);
    router.setUpLocationChangeListener();
    await RouterTestingHarness.create(url);
    const events = collect(router.events);
    return {
      store,
      router,
      location: TestBed.inject(Location),
      navigations: () => events.filter((event) => event instanceof NavigationStart).length,
    };
  }

  const typed: [string, Partial<State>][] = [
    [
      'q=a%26b&p=3&done=TRUE&sort=PRICE&size=2x3',
      { q: 'a&b', page: 3, done: true, sort: 'price', size: [2, 3] },
    ],
    [
      'done=1&from=2026-01-02&tags=a,b&tags=c&ids=1,2&ids=x',
      { done: true, from: new Date('2026-01-02'), tags: ['a,b', 'c'], ids: [1, 2] },
    ],
    ['p=abc&done=maybe&from=2026-02-31&sort=nope&size=}&ids=x', {}],
    ['p=&done=&from=&q=&tags=', {}],
    [
      'p=x&p=2&p=3&ids=&from=2026-01-02T03:00+01:00',
      { page: 2, ids: [], from: new Date('2026-01-02T02:00Z') },
    ],
  ];
  for (const [query, expected] of typed) {
    it(`reads ?${query}`, async () => {
      const { store, navigations } = await visit(`/list?${query}`);
      await sleep(5);
      expect([{ from: undefined, ...store.snapshot() }, navigations()]).toEqual([
        { from: undefined, ...DEFAULTS, ...expected },
        0,
      ]);
    });
  }

  it('makes one navigation of several writes and stores, leaves defaults out, and keeps the rest', async () => {
    const { store, router, navigations } = await visit('/list?keep=1&p=2#top');
    const other = inApp(() => new SignalStore({ tab: 0 }));
    inApp(() => bindQueryParams(other, { tab: 'number' }));
    store.setState({ page: 1, q: 'a&b=c', from: new Date('2026-01-02') });
    store.setState({ tags: ['x', 'y'], ids: [], size: [2, 3] });
    other.set('tab', 2);
    await sleep(5);
    expect([router.url, navigations()]).toEqual([
      '/list?keep=1&q=a%26b%3Dc&from=2026-01-02&tags=x&tags=y&ids=&size=2x3&tab=2#top',
      1,
    ]);
  });

  for (const [history, afterBack] of [
    ['push', 2],
    ['replace', 1],
  ] as const) {
    it(`follows the Back button with ${history}`, async () => {
      const { store, router, location } = await visit('/list', { history });
      await router.navigateByUrl('/list?p=2');
      store.set('page', 3);
      await sleep(5);
      location.back();
      await sleep(20);
      expect(store.snapshot().page).toBe(afterBack);
    });
  }

  it('lets the URL win over saved state, also when that comes late', async () => {
    const slow = slowStorage();
    slow.inner.setItem('signal-store:list', '{"page":9,"q":"saved"}');
    const { store, router } = await visit(
      '/list?p=2',
      {},
      { name: 'list', persist: { storage: slow.storage } },
    );
    await slow.drain();
    expect([store.snapshot().page, store.snapshot().q, router.url]).toEqual([2, '', '/list?p=2']);
  });

  it('does not cut off a navigation to another page', async () => {
    const { store, router } = await visit('/list');
    store.set('page', 2);
    await router.navigateByUrl('/other');
    await sleep(5);
    expect([router.url, store.snapshot().page]).toEqual(['/other', 2]);
  });

  it('loses no write that is made while it navigates', async () => {
    const { store, router } = await visit('/list');
    for (const q of ['a', 'ab', 'abc']) {
      store.set('q', q);
      await Promise.resolve();
    }
    await sleep(10);
    expect([router.url, store.snapshot().q]).toEqual(['/list?q=abc', 'abc']);
  });

  it('goes back to the URL when a guard refuses', async () => {
    const { store } = await visit('/list?q=a');
    store.set('q', 'refused');
    await sleep(10);
    expect(store.snapshot().q).toBe('a');
  });

  it('refuses an unknown type', async () => {
    const { store } = await visit('/list');
    expect(() => inApp(() => bindQueryParams(store, { q: 'text' as never }))).toThrowMatching(
      withCode('bad-argument'),
    );
  });

  it('leaves a null alone, as a cleared number input writes it', async () => {
    const { store, router } = await visit('/list?p=2');
    store.set('page', null!);
    await sleep(10);
    expect([store.snapshot().page, router.url]).toEqual([null!, '/list']);
  });

  it('can be used by a store that the ErrorHandler injects', () => {
    @Injectable({ providedIn: 'root' })
    class S extends SignalStore<{ q: string }> {
      constructor() {
        super({ q: '' });
        bindQueryParams(this as SignalStore<{ q: string }>, { q: 'string' });
      }
    }
    startApp({}, [
      provideRouter([]),
      provideLocationMocks(),
      { provide: ErrorHandler, useFactory: () => ({ s: inject(S), handleError() {} }) },
    ]);
    expect(() => TestBed.inject(ErrorHandler)).not.toThrow();
  });
});
