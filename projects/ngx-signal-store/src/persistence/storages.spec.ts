import {
  cookieStorage,
  memoryStorage,
  persistenceOf,
  StateStorage,
  withTabSync,
} from 'ngx-signal-store';
import { idbJournal, idbStorage } from 'ngx-signal-store/idb';
import {
  codes,
  collect,
  describeUnderBothProviders,
  sleep,
  startApp,
  tick,
  until,
  watchAll,
} from '../../spec-support/app';
import { deleteDatabase } from '../../spec-support/idb';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('storages', [withTabSync()], () => {
  let errors: ReturnType<typeof startApp>;
  useEmptyStorage();
  beforeEach(() => (errors = startApp()));
  afterEach(async () => {
    startApp();
    cookieStorage().removeItem(KEY);
    for (const name of ['keyval-store', 'signal-store-journal']) await deleteDatabase(name);
  });

  const storages: Record<string, () => StateStorage> = {
    memory: memoryStorage,
    cookie: cookieStorage,
    IndexedDB: idbStorage,
    journal: idbJournal,
  };
  for (const [name, create] of Object.entries(storages)) {
    it(`keep text as text across a restart: ${name}`, async () => {
      const [storage, text] = [create(), 'a; path=/x, "b" = 100% é 😀\n'];
      const store = open({ text: '' }, { storage });
      store.set('text', text);
      await persistenceOf(store).flush();
      errors = startApp();
      const again = open({ text: '' }, { storage });
      await persistenceOf(again).ready;
      expect([again.snapshot().text, await storage.keys!(), errors]).toEqual([
        text,
        jasmine.arrayContaining([KEY]),
        [],
      ]);
    });

    it(`let two live stores on one key converge: ${name}`, async () => {
      const storage = create();
      const [one, two] = [0, 1].map(() => open({ a: 0, b: 0, same: 0 }, { storage }));
      await Promise.all([one, two].map((store) => persistenceOf(store).ready));
      one.setState({ a: 1, same: 1 });
      two.setState({ b: 2, same: 2 });
      await until(() => JSON.stringify(one.snapshot()) === JSON.stringify(two.snapshot()));
      expect(one.snapshot()).toEqual({ a: 1, b: 2, same: jasmine.any(Number) });
    });
  }

  it('report a value that is too large for a cookie, and keep the last one', async () => {
    const storage = cookieStorage();
    const store = open({ text: '' }, { storage });
    for (const text of ['short', 'é'.repeat(700)]) {
      store.set('text', text);
      await sleep();
    }
    expect([codes(errors), savedState('demo', storage)]).toEqual([
      ['storage-failed'],
      { text: 'short' },
    ]);
    expect(errors[0].message).toContain('4096 bytes');
  });

  it('echo nothing that they receive, and wake only what differs', async () => {
    const [one, two] = [0, 1].map(() => open({ rows: [{ n: 1 }, { n: 2 }], tags: new Set([1]) }));
    const setItem = spyOn(Storage.prototype, 'setItem').and.callThrough();
    const woken = watchAll([two.select('rows', 0), two.select('rows', 1), two.select('tags')]);
    const changes = collect(two.changes$);
    one.slice('rows', 1, 'n').set(3);
    await sleep(10);
    expect([woken(), changes.map(({ origin }) => origin), setItem.calls.count()]).toEqual([
      [1],
      ['storage'],
      1,
    ]);
  });

  it('save what a listener writes in answer to a received change', async () => {
    const [one, two] = [0, 1].map(() => open({ a: 0, twice: 0 }));
    two.select$('a').subscribe((a) => two.set('twice', a * 2));
    one.set('a', 2);
    await sleep(10);
    expect(one.snapshot()).toEqual({ a: 2, twice: 4 });
  });

  it('do not follow with sync off', async () => {
    const [one, two] = [0, 1].map(() => open({ a: 0 }, { sync: false }));
    one.set('a', 1);
    await sleep(10);
    expect(two.snapshot().a).toBe(0);
  });

  it('catch up before saving when a change was missed, as in a frozen tab', async () => {
    const elsewhere = open({ a: 0, b: 0 }, { key: 'elsewhere' });
    const frozen = open({ a: 0, b: 0 });
    elsewhere.set('a', 1);
    await sleep();
    localStorage.setItem(KEY, localStorage.getItem('elsewhere')!);
    frozen.set('b', 2);
    await sleep();
    expect([frozen.snapshot(), savedState('demo')]).toEqual([
      { a: 1, b: 2 },
      { a: 1, b: 2 },
    ]);
  });

  it('save again when a crossing save has dropped their change', async () => {
    const [elsewhere, store] = [open({ a: 0, b: 0 }, { key: 'elsewhere' }), open({ a: 0, b: 0 })];
    store.set('b', 2);
    elsewhere.set('a', 1);
    await sleep();
    localStorage.setItem(KEY, localStorage.getItem('elsewhere')!);
    window.dispatchEvent(new StorageEvent('storage', { key: KEY }));
    expect(savedState('demo')).toEqual({ a: 1, b: 2 });
  });

  it('keep no trace of keys that went long ago', async () => {
    const store = open<Record<string, number>>({});
    let now = Date.now();
    spyOn(Date, 'now').and.callFake(() => (now += 10_000));
    for (let n = 0; n < 200; n++) {
      store.replaceState({ [`key${n}`]: n });
      await Promise.resolve();
    }
    expect(localStorage.getItem(KEY)!.length).toBeLessThan(500);
  });

  it("wait for the first render with restore: 'after-render'", async () => {
    localStorage.setItem(KEY, '{"n":5}');
    const store = open({ n: 0 }, { restore: 'after-render' });
    store.setState(({ n }) => ({ n: n + 1 }));
    await Promise.resolve();
    expect([store.snapshot().n, localStorage.getItem(KEY)]).toEqual([1, '{"n":5}']);
    tick();
    expect([store.snapshot().n, savedState('demo')]).toEqual([6, { n: 6 }]);
  });
});
