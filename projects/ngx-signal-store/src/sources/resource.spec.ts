import { HttpErrorResponse, httpResource, provideHttpClient } from '@angular/common/http';
import { Component, Input, resource, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { SignalStore, StoreRegistry } from 'ngx-signal-store';
import { codes, collect, inApp, sleep, startApp, tick, until } from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

describe('a connected resource', () => {
  let errors: ReturnType<typeof startApp>;
  useEmptyStorage();
  beforeEach(() => {
    errors = startApp({}, [provideHttpClient()]);
    localStorage.setItem(KEY, '{"rows":["saved"]}');
  });

  function connected() {
    const store = open({ rows: [] as string[] });
    const id = signal(1);
    const loads: { resolve(rows: string[]): void; reject(error: Error): void }[] = [];
    const source = inApp(() =>
      resource({
        params: id,
        defaultValue: [],
        loader: () => new Promise<string[]>((resolve, reject) => loads.push({ resolve, reject })),
      }),
    );
    store.connect('rows', source);
    tick();
    const after = async (action: () => unknown) => {
      action();
      await sleep();
      tick();
    };
    return { store, id, loads, source, after };
  }

  it('never writes its default, only loaded and locally set values', async () => {
    const { store, id, loads, source, after } = connected();
    const seen = collect(store.select$('rows'));
    await after(() => loads[0].reject(new Error('first')));
    await after(() => source.reload());
    await after(() => loads[1].resolve(['loaded']));
    await after(() => id.set(2));
    await after(() => loads[2].reject(new Error('second')));
    await after(() => source.set(['local']));
    expect([seen, errors.map(({ cause }) => (cause as Error).message)]).toEqual([
      [['saved'], ['loaded'], ['local']],
      ['first', 'second'],
    ]);
  });

  it('keeps the rows through a failed request and its retry, and reports the response', async () => {
    const store = open({ rows: [] as string[] });
    const source = inApp(() =>
      httpResource<string[]>(() => ({ url: '/rest/any', headers: { 'x-status': '500' } })),
    );
    store.connect('rows', source);
    for (const count of [1, 2]) {
      await until(() => (tick(), errors.length === count));
      source.reload();
    }
    expect([
      savedState('demo') ?? JSON.parse(localStorage[KEY]),
      codes(errors),
      errors[0].cause,
    ]).toEqual([
      { rows: ['saved'] },
      ['source-failed', 'source-failed'],
      jasmine.any(HttpErrorResponse),
    ]);
  });

  for (const early of [false, true]) {
    it(`drops the reply that was under way at logout, and takes the next user's, asked for ${early ? 'before' : 'after'} it`, async () => {
      const { store, id, loads, after } = connected();
      await TestBed.inject(StoreRegistry).restartAll();
      if (early) await after(() => id.set(2));
      await after(() => loads[0].resolve(['private']));
      expect([store.snapshot().rows, localStorage.length]).toEqual([[], 0]);
      await after(() => id.set(2));
      await after(() => loads[1].resolve(['next']));
      expect(store.snapshot().rows).toEqual(['next']);
    });
  }

  it('loads with params from an @Input', async () => {
    @Component({ template: '' })
    class Detail extends SignalStore<{ n: number }> {
      @Input() id?: number;
      constructor() {
        super({ n: 0 });
        this.connect(
          'n',
          resource({ params: () => this.id, loader: async ({ params }) => params * 10 }),
        );
      }
    }
    const fixture = TestBed.createComponent(Detail);
    fixture.componentRef.setInput('id', 4);
    fixture.autoDetectChanges();
    await until(() => fixture.componentInstance.snapshot().n);
    expect(fixture.componentInstance.snapshot().n).toBe(40);
  });
});
