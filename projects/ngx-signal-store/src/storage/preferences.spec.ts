import { TestBed } from '@angular/core/testing';
import { persistenceOf, StoreRegistry, ValueStore } from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';
import { useEmptyStorage } from '../../spec-support/storage';
import { nativeStorage } from '../../spec-support/examples/preferences';

describe("the manual's storage for Capacitor", () => {
  useEmptyStorage();

  it('restores a store, and is emptied by a logout before the store exists', async () => {
    const data = new Map<string, string>();
    const storage = nativeStorage({
      get: async ({ key }) => ({ value: data.get(key) ?? null }),
      set: async ({ key, value }) => void data.set(key, value),
      remove: async ({ key }) => void data.delete(key),
      keys: async () => ({ keys: [...data.keys()] }),
    });
    const open = () => (
      startApp({ persist: { storage } }),
      inApp(() => new ValueStore(0, { name: 'count', persist: true }))
    );
    const first = open();
    first.setState(7);
    await persistenceOf(first).flush();
    const second = open();
    await persistenceOf(second).ready;
    expect(second.snapshot()).toBe(7);

    startApp({ persist: { storage } });
    await TestBed.inject(StoreRegistry).restartAll();
    expect([...data.keys()]).toEqual([]);
  });
});
