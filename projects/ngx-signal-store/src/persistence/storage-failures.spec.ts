import { cookieStorage, memoryStorage, persistenceOf, withTabSync } from 'ngx-signal-store';
import { idbStorage } from 'ngx-signal-store/idb';
import { codes, describeUnderBothProviders, sleep, startApp, until } from '../../spec-support/app';
import { KEY, logOut, open } from '../../spec-support/persisted';
import { savedState, slowStorage, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('persistence, when storage misbehaves,', [withTabSync()], () => {
  let errors: ReturnType<typeof startApp>;
  const reload = () => (errors = startApp());
  useEmptyStorage();
  beforeEach(reload);

  it("keeps the status 'error' until a read or a save succeeds", async () => {
    localStorage.setItem(KEY, '{');
    const store = open({ n: 0 });
    const { status, flush } = persistenceOf(store);
    window.dispatchEvent(new Event('pagehide'));
    await flush();
    expect(status()).toBe('error');
    store.set('n', 1);
    await flush();
    expect(status()).toBe('ready');
  });

  it('ends a logout on a storage that answers every key', async () => {
    const storage = {
      getItem: () => '{"n":5}',
      setItem: jasmine.createSpy(),
      removeItem: jasmine.createSpy(),
    };
    const store = open({ n: 0 }, { storage });
    await logOut();
    store.set('n', 1);
    await sleep();
    expect([storage.removeItem.calls.count() < 20, storage.setItem.calls.count(), errors]).toEqual([
      true,
      1,
      [],
    ]);
  });

  it('reports a failed removal once, and overwrites the data instead', async () => {
    const storage = { ...memoryStorage(), removeItem: () => JSON.parse('{') };
    const store = open({ n: 0, m: 0 }, { storage });
    store.set('n', 1);
    await sleep();
    await logOut();
    store.set('m', 1);
    await sleep();
    expect([codes(errors), savedState('demo', storage), persistenceOf(store).status()]).toEqual([
      ['storage-failed'],
      { n: 0, m: 1 },
      'ready',
    ]);
  });

  it('gives up a call that never answers, and saves again', async () => {
    const slow = slowStorage();
    const store = open({ n: 0 }, { storage: slow.storage });
    slow.waiting.length = 0;
    const later = Date.now() + 31_000;
    spyOn(Date, 'now').and.returnValue(later);
    store.set('n', 1);
    await slow.drain();
    expect([codes(errors), savedState('demo', slow.inner)]).toEqual([['storage-failed'], { n: 1 }]);
  });

  it('works without BroadcastChannel', async () => {
    spyOn(window, 'BroadcastChannel').and.throwError('denied');
    const storage = { ...memoryStorage(), shared: true };
    reload();
    open({ n: 0 }, { storage }).set('n', 1);
    await sleep();
    const saved = savedState('demo', storage);
    await logOut();
    expect([saved, storage.getItem(KEY), errors]).toEqual([{ n: 1 }, null, []]);
  });

  it('catches up with a change that shows only after its news', async () => {
    const storage = { ...memoryStorage(), shared: true };
    const store = open({ n: 0 }, { storage });
    const channel = new BroadcastChannel(KEY);
    channel.postMessage(0);
    channel.close();
    await sleep(30);
    storage.setItem(KEY, '{"n":5}');
    await until(() => store.snapshot().n);
    expect(store.snapshot().n).toBe(5);
  });

  it('keeps the state when a cookie expires', async () => {
    const storage = cookieStorage();
    const store = open({ n: 0 }, { storage });
    store.set('n', 1);
    await sleep(20);
    storage.removeItem(KEY);
    window.dispatchEvent(new Event('pageshow'));
    await sleep(20);
    expect(store.snapshot().n).toBe(1);
  });

  it('reports a cookie with a longer path that hides its own', async () => {
    const [storage, hiding] = [cookieStorage(), cookieStorage({ path: location.pathname })];
    hiding.setItem(KEY, '{"n":5}');
    open({ n: 0 }, { storage }).set('n', 1);
    await sleep();
    const [error] = errors;
    reload();
    [storage, hiding].forEach((each) => each.removeItem(KEY));
    expect(error.message).toContain('longer path');
  });

  it('lets the app delete the database', async () => {
    const storage = idbStorage({ database: 'deleted' });
    const store = open({ n: 0 }, { storage });
    store.set('n', 1);
    await persistenceOf(store).flush();
    await new Promise((onsuccess, onblocked) =>
      Object.assign(indexedDB.deleteDatabase('deleted'), { onsuccess, onblocked }),
    );
    store.set('n', 2);
    await persistenceOf(store).flush();
    expect([JSON.parse((await storage.getItem(KEY))!).state, errors]).toEqual([{ n: 2 }, []]);
  });
});
