import { ApplicationRef, PLATFORM_ID } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { SignalStore } from 'ngx-signal-store';
import { inApp, inScope, sleep, startApp, withCode } from '../../spec-support/app';

describe('a store on a server', () => {
  const create = (options = {}) => inApp(() => new SignalStore({ n: 0 }, options));

  beforeEach(() => void startApp({}, [{ provide: PLATFORM_ID, useValue: 'server' }]));

  it('keeps the app unstable until a connected promise has settled', async () => {
    const store = create();
    store.connect(
      'n',
      sleep(30).then(() => 1),
    );
    store.connect('n', Promise.reject(new Error('refused')));
    await TestBed.inject(ApplicationRef).whenStable();
    expect(store.snapshot().n).toBe(1);
  });

  it('refuses a second live store that would transfer under the same name', () => {
    const options = { name: 'page', transfer: true };
    inScope(() => new SignalStore({}, options))[1]();
    create(options);
    expect(() => create(options)).toThrowMatching(withCode('bad-argument'));
  });
});
