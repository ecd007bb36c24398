import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  draftOf,
  memoryStorage,
  persistenceOf,
  SignalStore,
  StoreRegistry,
} from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';

describe('a draft drops its edits', () => {
  let errors: unknown[];
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

  for (const keepOnLogout of [false, true]) {
    it(`at a logout, ${keepOnLogout ? 'with' : 'without'} keepOnLogout`, async () => {
      const draft = draftOf(inApp(() => new SignalStore({ text: '' }, { keepOnLogout })));
      draft.set({ text: 'secret' });
      await TestBed.inject(StoreRegistry).restartAll();
      expect([draft(), draft.dirty()]).toEqual([{ text: '' }, false]);
    });
  }

  it('when the storage key changes, even before change detection', async () => {
    const user = signal('ada');
    const persist = { storage: memoryStorage(), key: user };
    const store = inApp(() => new SignalStore({ text: '' }, { name: 'notes', persist }));
    const draft = draftOf(store);
    draft.set({ text: 'secret' });
    user.set('bob');
    expect(draft.commit()).toBeFalse();
    await persistenceOf(store).flush();
    expect([draft(), store.snapshot()]).toEqual([{ text: '' }, { text: '' }]);
  });
});
