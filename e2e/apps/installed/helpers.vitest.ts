// The install test copies this into a new app as a spec. Its name here hides it from Playwright.
import { Injectable } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  memoryStorage,
  provideSignalStore,
  provideStoreOverrides,
  SignalStore,
} from 'ngx-signal-store';
import { outbox } from 'ngx-signal-store/offline';
import { provideSignalStoreTesting, recordChanges } from 'ngx-signal-store/testing';
import { afterEach, expect, it, vi } from 'vitest';

@Injectable({ providedIn: 'root' })
class UnnamedStore extends SignalStore<{ tags: string[] }> {
  constructor() {
    super({ tags: [] });
  }
}

@Injectable({ providedIn: 'root' })
class SavedStore extends SignalStore<{ count: number }> {
  constructor() {
    super({ count: 0 }, { name: 'saved', persist: true });
  }
}

const KEY = 'signal-store:saved';

function start(...providers: unknown[]): void {
  TestBed.resetTestingModule().configureTestingModule({ providers });
}

afterEach(() => localStorage.clear());

it('seeds an unnamed store by its class name, with a copy', () => {
  const tags = ['a'];
  start(provideSignalStoreTesting({ states: { UnnamedStore: { tags } } }));
  const store = TestBed.inject(UnnamedStore);
  tags.push('b');
  expect(store.snapshot()).toEqual({ tags: ['a'] });
});

it('seeds a saved store, records its changes, and keeps it out of localStorage', async () => {
  localStorage.setItem(KEY, '{"count":99}');
  start(provideSignalStore(), provideSignalStoreTesting({ states: { saved: { count: 1 } } }));
  const store = TestBed.inject(SavedStore);
  const changes = recordChanges(store.slice('count'));
  store.set('count', 2);
  await new Promise((resolve) => setTimeout(resolve, 50));
  expect(changes.map(({ previous, state }) => [previous, state])).toEqual([[1, 2]]);
  expect(localStorage.getItem(KEY)).toBe('{"count":99}');
});

it('shows and sends the calls of an outbox, although jsdom has no IndexedDB and no Web Locks', async () => {
  start(provideSignalStoreTesting());
  const store = TestBed.inject(SavedStore);
  const box = TestBed.runInInjectionContext(() => outbox({ name: 'counts' }));
  const add = box.task('add', async (step: number) => `added ${step}`, {
    optimistic: (step) => store.set('count', store.snapshot().count + step),
  });
  const result = add(2);
  expect([store.snapshot().count, box.waiting().length]).toEqual([2, 1]);
  expect(await result).toEqual({ status: 'success', value: 'added 2' });
  expect([store.snapshot().count, box.waiting().length]).toEqual([2, 0]);
});

it('restores a saved store from a prepared storage', () => {
  const storage = memoryStorage();
  storage.setItem(KEY, '{"count":3}');
  start(provideStoreOverrides(() => ({ storage })));
  expect(TestBed.inject(SavedStore).snapshot()).toEqual({ count: 3 });
});

it("saves to jsdom's localStorage without the helpers", async () => {
  start(provideSignalStore());
  TestBed.inject(SavedStore).set('count', 4);
  await vi.waitFor(() => expect(localStorage.getItem(KEY)).toContain('"count":4'));
});
