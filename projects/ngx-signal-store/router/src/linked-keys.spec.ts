import { Location } from '@angular/common';
import { provideLocationMocks } from '@angular/common/testing';
import { Component } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideRouter, Router } from '@angular/router';
import { RouterTestingHarness } from '@angular/router/testing';
import { linkKey, SignalStore } from 'ngx-signal-store';
import { bindQueryParams } from 'ngx-signal-store/router';
import { sleep, startApp } from '../../spec-support/app';

describe('bindQueryParams, on a store with a linked key,', () => {
  async function visit(url: string, split: boolean) {
    @Component({ template: '' })
    class Page extends SignalStore<{ q: string; page: number }> {
      constructor() {
        super({ q: '', page: 1 });
        linkKey(this as SignalStore<{ q: string; page: number }>, 'page', {
          source: (s) => s.q,
          value: () => 1,
        });
        const me = this as SignalStore<{ q: string; page: number }>;
        if (split) {
          bindQueryParams(me, { q: 'string' }, { history: 'replace' });
          bindQueryParams(me, { page: 'number' });
        } else bindQueryParams(me, { q: 'string', page: 'number' });
      }
    }
    startApp({}, [provideRouter([{ path: 'list', component: Page }]), provideLocationMocks()]);
    const harness = await RouterTestingHarness.create();
    TestBed.inject(Router).setUpLocationChangeListener();
    const page = await harness.navigateByUrl(url, Page);
    await sleep(10);
    return page;
  }

  it('takes the page of a link to another search, though linkKey resets it', async () => {
    const page = await visit('/list?q=a&page=3', false);
    await TestBed.inject(Router).navigateByUrl('/list?q=b&page=3');
    await sleep(20);
    expect([page.snapshot(), TestBed.inject(Location).path()]).toEqual([
      { q: 'b', page: 3 },
      '/list?q=b&page=3',
    ]);
  });

  it('goes back to the page that it was on, with a binding for each key', async () => {
    const page = await visit('/list?q=a&page=3', true);
    page.setState({ q: 'b', page: 2 });
    await sleep(20);
    TestBed.inject(Location).back();
    await sleep(40);
    expect([page.snapshot(), TestBed.inject(Location).path()]).toEqual([
      { q: 'a', page: 3 },
      '/list?q=a&page=3',
    ]);
  });
});
