import { TestBed } from '@angular/core/testing';
import { createStore, get, keys, set } from 'idb-keyval';
import {
  cookieStorage,
  EntityStore,
  memoryStorage,
  persistenceOf,
  SignalStore,
  StoreRegistry,
  withTabSync,
} from 'ngx-signal-store';
import { idbStorage } from 'ngx-signal-store/idb';
import { z } from 'zod';
import {
  codes,
  collect,
  describeUnderBothProviders,
  inApp,
  sleep,
  startApp,
  until,
  withCode,
} from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, slowStorage, useEmptyStorage } from '../../spec-support/storage';
import kept from './fixtures/format-1-keep.json';

const logOut = () => TestBed.inject(StoreRegistry).restartAll();

describeUnderBothProviders('saved data', [withTabSync()], () => {
  let errors: ReturnType<typeof startApp>;
  const reload = () => (errors = startApp());
  useEmptyStorage();
  beforeEach(reload);

  describe('with paths in pick and omit', () => {
    const initial = { user: { name: '', token: 'none', prefs: { a: 0, b: 0 } }, busy: false };
    const written = { user: { name: 'Ada', token: 'secret', prefs: { a: 1, b: 1 } }, busy: true };

    it('saves only those, and gives the rest its defaults', () => {
      const create = () =>
        open(initial, {
          pick: [
            ['user', 'prefs'],
            ['user', 'name'],
          ],
          omit: [['user', 'prefs', 'b']],
        });
      create().setState(written);
      reload();
      expect([savedState('demo'), create().snapshot()]).toEqual([
        { user: { name: 'Ada', prefs: { a: 1 } } },
        { user: { name: 'Ada', token: 'none', prefs: { a: 1, b: 0 } }, busy: false },
      ]);
    });

    it("keeps a tab's own omitted values when another tab saves, and does not save for them", async () => {
      const [here, there] = [0, 1].map(() => open(initial, { omit: [['user', 'token']] }));
      here.slice('user', 'token').set('mine');
      await sleep();
      expect(localStorage.length).toBe(0);
      there.setState(written);
      await sleep();
      expect([here.snapshot().user, localStorage.getItem(KEY)]).toEqual([
        { ...written.user, token: 'mine' },
        jasmine.stringMatching(/^(?!.*(secret|mine|token))/),
      ]);
    });

    it('checks the paths at compile time', () => {
      // @ts-expect-error -- no such key
      const store = open(initial, { omit: [['user', 'tokn']] });
      expect(store.snapshot()).toBe(initial);
    });
  });

  describe('with keys that this release does not know', () => {
    const stored = {
      theme: 'a',
      notes: ['x'],
      view: { zoom: 1, grid: true },
      rows: [
        { id: 1, n: 0, tag: 't' },
        { id: 2, n: 0, tag: 'u' },
      ],
      lines: [{ text: 'l', bold: true }],
    };
    const defaults = {
      theme: '',
      view: { zoom: 0 } as { zoom: number } | null,
      rows: [] as { id: number; n: number }[],
      lines: [] as { text: string }[],
    };
    const schema = z.object({
      theme: z.string(),
      view: z.object({ zoom: z.number() }).nullable(),
      rows: z.array(z.object({ id: z.number(), n: z.number() })),
      lines: z.array(z.object({ text: z.string() })),
    });
    beforeEach(() => {
      open({}).replaceState(stored);
      reload();
    });

    it('keeps what pick leaves out, except for omitted keys', async () => {
      open({ theme: '' } as { theme: string; lines?: unknown }, {
        pick: ['theme'],
        omit: ['lines'],
      }).set('theme', 'b');
      await sleep();
      expect(savedState('demo')).toEqual({
        theme: 'b',
        notes: stored.notes,
        view: stored.view,
        rows: stored.rows,
      });
    });

    it('keeps what a schema strips, at any depth, until its parent goes', async () => {
      const store = open(defaults, { schema });
      store.setState(({ lines }) => ({
        view: { zoom: 2 },
        rows: [{ id: 2, n: 5 }],
        lines: [{ text: 'new' }, ...lines],
      }));
      await sleep();
      expect(savedState('demo')).toEqual({
        ...stored,
        view: { zoom: 2, grid: true },
        rows: [{ id: 2, n: 5, tag: 'u' }],
        lines: [{ text: 'new' }, ...stored.lines],
      });
      for (const view of [null, { zoom: 3 }]) {
        store.set('view', view);
        await sleep();
      }
      expect([savedState('demo').view, 'notes' in store.snapshot()]).toEqual([{ zoom: 3 }, false]);
    });

    it("keeps a newer tab's latest value", async () => {
      const [older, newer] = [open(defaults, { schema }), open(stored)];
      newer.set('notes', ['y']);
      older.set('theme', 'b');
      await sleep();
      expect([savedState('demo'), newer.snapshot()]).toEqual(
        Array(2).fill({ ...stored, theme: 'b', notes: ['y'] }),
      );
    });
  });

  describe('with a schema', () => {
    for (const [name, schema] of Object.entries({
      'a strict one without the omitted key': z.strictObject({ theme: z.string() }),
      'one that requires the omitted key': z.strictObject({ theme: z.string(), busy: z.boolean() }),
    })) {
      it(`loads with ${name}`, () => {
        localStorage.setItem(KEY, '{"theme":"dark"}');
        expect([
          open({ theme: '', busy: false }, { schema, omit: ['busy'] }).snapshot(),
          errors,
        ]).toEqual([{ theme: 'dark', busy: false }, []]);
      });
    }

    it('loads again what it turned from text into a Date', () => {
      const schema = z.object({
        due: z.iso.datetime().transform((text) => new Date(text)),
        n: z.number(),
      });
      localStorage.setItem(KEY, '{"due":"1970-01-01T00:00:05.000Z"}');
      open({ due: new Date(0), n: 0 }, { schema }).set('n', 1);
      reload();
      expect([open({ due: new Date(0), n: 0 }, { schema }).snapshot(), errors]).toEqual([
        { due: new Date(5000), n: 1 },
        [],
      ]);
    });

    it('says on the first load if it refuses its own output', () => {
      localStorage.setItem(KEY, '{"n":"5"}');
      expect([
        open({ n: 0 }, { schema: z.object({ n: z.string().transform(Number) }) }).snapshot().n,
        codes(errors),
      ]).toEqual([5, ['bad-argument']]);
    });
  });

  describe('with debounce', () => {
    beforeEach(() => jasmine.clock().install());
    afterEach(() => jasmine.clock().uninstall());

    for (const [key, maxWait, time] of [
      ['position', undefined, 300],
      ['volume', undefined, 1500],
      ['volume', 700, 700],
    ] as const) {
      it(`is saved after ${time} ms while ${key} keeps changing`, () => {
        const store = open(
          { volume: 0, position: 0 },
          { debounce: 300, maxWait, omit: ['position'] },
        );
        store.set('volume', -1);
        let elapsed = 0;
        while (!localStorage.length && elapsed < 5000) {
          jasmine.clock().tick(100);
          store.set(key, (elapsed += 100));
        }
        expect(elapsed).toBe(time);
      });
    }

    it("has a write from the app's own listener while the page hides", async () => {
      const store = open({ n: 0 }, { debounce: 500 });
      window.addEventListener('pagehide', () => store.set('n', 1), { once: true });
      window.dispatchEvent(new Event('pagehide'));
      await Promise.resolve();
      expect(savedState('demo')).toEqual({ n: 1 });
    });
  });

  describe('when storage misbehaves', () => {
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
      expect([
        storage.removeItem.calls.count() < 20,
        storage.setItem.calls.count(),
        errors,
      ]).toEqual([true, 1, []]);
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
      expect([codes(errors), savedState('demo', slow.inner)]).toEqual([
        ['storage-failed'],
        { n: 1 },
      ]);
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

  it('warns once of two shapes under one name', () => {
    const warn = spyOn(console, 'warn');
    [{ a: 0 }, { a: 1 }, { b: 0 }, { b: 1 }].forEach((initial) => open(initial));
    expect(warn.calls.allArgs()).toEqual([[jasmine.stringContaining('different shapes')]]);
  });

  describe('at logout', () => {
    it('stays with keepOnLogout, whether its store is live or not', async () => {
      const create = (name: string) =>
        inApp(() => new SignalStore({ dark: false }, { name, persist: true, keepOnLogout: true }));
      localStorage.setItem('signal-store:fixture', JSON.stringify(kept));
      localStorage.setItem('signal-store:unmarked', '{"dark":true}');
      create('unmarked');
      create('lazy').set('dark', true);
      reload();
      const live = create('live');
      live.set('dark', true);
      await logOut();
      expect(
        [live, ...['lazy', 'unmarked', 'fixture'].map(create)].map(
          (store) => store.snapshot().dark,
        ),
      ).toEqual(Array(4).fill(true));
      expect(
        () => new SignalStore(open({ a: {} }).slice('a'), { keepOnLogout: true }),
      ).toThrowMatching(withCode('bad-argument'));
    });

    it('leaves no copy of an object that the app had put into IndexedDB', async () => {
      const own = createStore('objects', 'keyval');
      await set(KEY, { n: 5 }, own);
      await persistenceOf(open({ n: 0 }, { storage: idbStorage({ database: 'objects' }) })).ready;
      expect(await get(`${KEY}:unreadable`, own)).toEqual({ n: 5 });
      await logOut();
      expect(await keys<string>(own)).toEqual([]);
    });

    for (const removed of [false, true]) {
      it(`is not shown by a store on a row that ${removed ? 'was removed before' : 'is still there'}`, async () => {
        const list = inApp(() => new EntityStore<{ id: number; text: string }>([]));
        list.add({ id: 1, text: 'private' });
        const row = new SignalStore(list.item(1));
        const text = row.select('text');
        if (removed) list.clear();
        const seen: unknown[] = [text()];
        await logOut();
        expect([...seen, text(), row.snapshot(), row.firstState]).toEqual([
          'private',
          undefined,
          undefined,
          undefined,
        ]);
      });
    }

    it('is gone when loggedOut$ emits, once', async () => {
      const store = open({ n: 0 });
      store.set('n', 1);
      const seen: number[] = [];
      TestBed.inject(StoreRegistry).loggedOut$.subscribe(() => seen.push(store.snapshot().n));
      const all = collect(TestBed.inject(StoreRegistry).loggedOut$);
      await logOut();
      await sleep(30);
      expect([seen, all.length]).toEqual([[0], 1]);
    });
  });
});
