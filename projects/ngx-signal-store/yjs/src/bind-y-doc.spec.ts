import { makeStateKey, signal, TransferState } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  ArrayStore,
  batch,
  EntityStore,
  liveView,
  memoryStorage,
  RecordStore,
  SignalStore,
  StoreOptions,
  StoreRegistry,
  undoHistory,
  ValueStore,
} from 'ngx-signal-store';
import { bindYDoc, YDocOptions } from 'ngx-signal-store/yjs';
import * as Y from 'yjs';
import {
  codes,
  collect,
  inApp,
  inScope,
  sleep,
  startApp,
  watchAll,
  withCode,
} from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import { docOf, exchange, sentBy } from '../../spec-support/docs';
import { useFakeExtension } from '../../spec-support/extension';
import LAYOUT_1 from './fixtures/layout-1.json';

interface Card {
  id: number | string;
  text: string;
  done?: boolean;
  due?: Date;
}

interface Board {
  title: string;
  cards: Card[];
  meta?: Record<string, unknown>;
}

const DEFAULTS: Board = {
  title: '',
  meta: { a: 0 },
  cards: [1, 2, 3].map((id) => ({ id, text: `c${id}` })),
};

describe('bindYDoc', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => void (errors = startApp()));

  function client(
    id: number,
    options: YDocOptions<Board> = {},
    storeOptions: StoreOptions<Board> = {},
    defaults = DEFAULTS,
  ) {
    const doc = docOf(id);
    const store = inApp(() => new SignalStore(defaults, storeOptions));
    const cards = new EntityStore(store.slice('cards'));
    const sent = sentBy(doc);
    const texts = () =>
      cards
        .snapshot()
        .map(({ text }) => text)
        .join();
    return {
      doc,
      store,
      cards,
      sent,
      texts,
      map: doc.getMap('state'),
      binding: bindYDoc(store, doc, options),
    };
  }
  type Client = ReturnType<typeof client>;
  const sync = (...clients: Client[]) => exchange(...clients.map(({ doc }) => doc));

  const MERGES: [string, (a: Client) => unknown, (b: Client) => unknown, RegExp][] = [
    [
      'different rows',
      (a) => a.cards.update(1, { text: 'A' }),
      (b) => b.cards.update(2, { text: 'B' }),
      /^A,B,c3$/,
    ],
    [
      'the same field',
      (a) => a.cards.update(1, { text: 'A' }),
      (b) => b.cards.update(1, { text: 'B' }),
      /^[AB],c2,c3$/,
    ],
    [
      'two adds',
      (a) => a.cards.add({ id: 4, text: 'A' }, { at: 1 }),
      (b) => b.cards.add({ id: 5, text: 'B' }, { at: 1 }),
      /^c1,(A,B|B,A),c2,c3$/,
    ],
    [
      'two adds of one id',
      (a) => a.cards.add({ id: 4, text: 'A' }),
      (b) => b.cards.add({ id: 4, text: 'B' }),
      /^c1,c2,c3,[AB]$/,
    ],
    [
      'a move and an edit',
      (a) => a.cards.move(3, 0),
      (b) => b.cards.update(3, { text: 'B' }),
      /^B,c1,c2$/,
    ],
    ['two moves', (a) => a.cards.move(3, 0), (b) => b.cards.move(1, 2), /^c3,c2,c1$/],
    [
      'a removal and an edit',
      (a) => a.cards.remove(2),
      (b) => b.cards.update(2, { text: 'B' }),
      /^c1,c3$/,
    ],
    ['a removal and a move', (a) => a.cards.remove(3), (b) => b.cards.move(3, 0), /^c1,c2$/],
  ];
  for (const [name, first, second, expected] of MERGES) {
    it(`merges ${name}, whichever client ranks higher`, () => {
      for (const ids of [
        [1, 2],
        [2, 1],
      ]) {
        const [a, b] = ids.map((id) => client(id));
        first(a);
        second(b);
        sync(a, b);
        sync(a, b);
        expect(a.texts()).toMatch(expected);
        expect([b.store.snapshot(), errors]).toEqual([a.store.snapshot(), []]);
      }
    });
  }

  it('keeps edits to different fields, and lets a replaced branch win over an edit inside it', () => {
    const [a, b] = [client(1), client(2)];
    a.cards.update(1, { done: true });
    a.store.set('meta', undefined);
    a.store.set('meta', { fresh: 1 });
    b.cards.update(1, { text: 'B' });
    b.store.slice('meta', 'b').set(1);
    sync(a, b);
    for (const { store, cards } of [a, b]) {
      expect([cards.item(1)(), store.snapshot().meta]).toEqual([
        { id: 1, text: 'B', done: true },
        { fresh: 1 },
      ]);
    }
  });

  it('sends one small transaction for each commit, wakes one row, and echoes nothing', () => {
    const [a, b] = [client(1), client(2)];
    const history = undoHistory(b.store);
    const view = liveView(b.cards, { where: ({ done }) => done });
    const [changes, woken] = [
      collect(b.store.changes$),
      watchAll([1, 2, 3].map((id) => b.cards.item(id))),
    ];
    expect([a.sent, a.map.size]).toEqual([[], 0]);
    batch(() => (a.cards.update(2, { done: true }), a.store.set('title', 'T')));
    sync(a, b);
    expect([a.sent.length, b.sent.length, woken(), view.ids(), history.canUndo()]).toEqual([
      1,
      0,
      [1],
      [2],
      false,
    ]);
    expect(changes.map(({ origin }) => origin)).toEqual(['server']);
    a.cards.update(1, { text: 'A' });
    expect(a.sent[1].length).toBeLessThan(100);
  });

  it('undoes only its own edit', () => {
    const [a, b] = [client(1), client(2)];
    const history = undoHistory(a.store);
    a.cards.remove(2);
    b.cards.update(1, { text: 'B' });
    sync(a, b);
    history.undo();
    sync(a, b);
    expect([a.texts(), b.texts()]).toEqual(['B,c2,c3', 'B,c2,c3']);
  });

  it('sends an optimistic write only once it has succeeded, and puts remote edits underneath', () => {
    const [a, b] = [client(1), client(2)];
    const [kept, failed] = [1, 2].map((id) => attempt(() => a.cards.update(id, { text: 'Mine' })));
    b.cards.update([1, 2], { text: 'B' });
    a.cards.update(3, { text: 'Direct' });
    sync(a, b);
    expect([a.texts(), b.texts()]).toEqual(['Mine,Mine,Direct', 'B,B,Direct']);
    failed.fail();
    kept.succeed();
    sync(a, b);
    expect([a.texts(), b.texts()]).toEqual(['Mine,B,Direct', 'Mine,B,Direct']);
  });

  it('works for every kind of store, several in one document', () => {
    const docs = [docOf(1), docOf(2)];
    const [a, b] = docs.map((doc) =>
      inApp(() => {
        const parent = new SignalStore({ users: [{ key: 'x', n: 0 }], local: 0 });
        const stores = {
          value: new ValueStore(1n),
          array: new ArrayStore([1]),
          record: new RecordStore<number>({}),
          users: new EntityStore(parent.slice('users'), {
            id: ({ key }) => key,
            sort: (p, q) => p.n - q.n,
          }),
        };
        for (const [name, store] of Object.entries(stores)) bindYDoc<unknown>(store, doc, { name });
        return stores;
      }),
    );
    a.value.setState(2n ** 80n);
    a.array.push(2);
    a.record.setItem('__proto__', 1);
    b.record.setItem('b', 2);
    a.users.add({ key: 'y', n: 1 });
    b.users.update('x', { n: 5 });
    exchange(...docs);
    for (const { value, array, record, users } of [a, b]) {
      expect([value.snapshot(), array.snapshot(), record.keys(), users.ids()]).toEqual([
        2n ** 80n,
        [1, 2],
        ['__proto__', 'b'],
        ['y', 'x'],
      ]);
    }
    expect(errors).toEqual([]);
  });

  it('finds the rows of a store with its own ids that is mounted after the binding', () => {
    const docs = [docOf(1), docOf(2)];
    const [a, b] = docs.map((doc) => {
      const store = inApp(() => new SignalStore({ users: [{ key: 'x', n: 0 }] }));
      bindYDoc(store, doc);
      return () => new EntityStore(store.slice('users'), { id: ({ key }) => key });
    });
    a().upsert([
      { key: 'x', n: 1 },
      { key: 'y', n: 2 },
    ]);
    exchange(...docs);
    expect(
      b()
        .snapshot()
        .map(({ n }) => n),
    ).toEqual([1, 2]);
  });

  it('shares only the picked keys, and keeps an atomic key whole', () => {
    const [a, b] = [1, 2].map((id) => client(id, { omit: ['title'] }, { atomic: ['meta'] }));
    a.store.setState({ title: 'Private', meta: { a: 1 } });
    b.store.set('meta', { a: 0, b: 1 });
    b.map.set('["","title"]', '{"value":"Other"}');
    sync(a, b);
    expect([a.store.snapshot().title, b.store.snapshot().title, a.store.snapshot().meta]).toEqual([
      'Private',
      '',
      { a: 0, b: 1 },
    ]);
  });

  it('writes what the state holds beyond its defaults, but nothing from transfer or an earlier document', () => {
    TestBed.inject(TransferState).set(makeStateKey<unknown>('signal-store:board'), {
      ...DEFAULTS,
      title: 'Rendered',
    });
    const store = inApp(() => new SignalStore(DEFAULTS, { name: 'board', transfer: true }));
    const other = client(2);
    other.cards.remove(1);
    store.slice('meta', 'a').set(1);
    const binding = bindYDoc(store, other.doc);
    expect([
      other.store.snapshot().title,
      other.store.snapshot().meta,
      store.snapshot().cards.length,
    ]).toEqual(['', { a: 1 }, 2]);
    expect(() => bindYDoc(store, docOf(3), { pick: ['title'] })).toThrowError(/Disconnect/);
    binding.disconnect();
    const next = docOf(3);
    bindYDoc(store, next);
    expect([store.snapshot(), next.getMap('state').size]).toEqual([
      { ...DEFAULTS, title: 'Rendered' },
      0,
    ]);
  });

  it('leaves out an edited default row that the defaults no longer hold', () => {
    const [old, current] = [
      client(1),
      client(2, {}, {}, { ...DEFAULTS, cards: DEFAULTS.cards.slice(1) }),
    ];
    old.cards.update([1, 2], { text: 'Edited' });
    sync(old, current);
    expect([current.texts(), errors]).toEqual(['Edited,c3', []]);
  });

  it('disconnects at a logout, with its injector and with the document, and changes nothing there', async () => {
    const [a, b] = [client(1), client(2, {}, { keepOnLogout: true })];
    a.cards.remove(1);
    await TestBed.inject(StoreRegistry).restartAll();
    a.store.set('title', 'Next user');
    b.cards.remove(2);
    sync(a, b);
    expect([a.texts(), b.texts(), b.store.snapshot().title]).toEqual(['c1,c2,c3', 'c3', '']);
    const doc = docOf(3);
    inScope(() => bindYDoc(a.store, doc))[1]();
    a.cards.remove(3);
    expect([...doc.getMap('state').keys()]).toEqual(['layout:1', '["","title"]']);
    b.doc.destroy();
    expect(() => bindYDoc(b.store, docOf(4))).not.toThrow();
  });

  it("sends nothing of the next row when a row's store follows a signal", () => {
    const { cards, binding } = client(1);
    binding.disconnect();
    const [id, doc] = [signal(1), docOf(2)];
    bindYDoc(cards.item(id), doc);
    id.set(2);
    cards.update(2, { done: true });
    expect(doc.getMap('state').size).toBe(0);
  });

  it('refuses keys that are saved too', () => {
    const storage = memoryStorage();
    expect(() => client(1, { pick: ['cards'] }, { name: 'a', persist: { storage } })).toThrowError(
      /y-indexeddb/,
    );
    expect(() =>
      client(1, { pick: ['cards'] }, { name: 'b', persist: { storage, omit: ['cards'] } }),
    ).not.toThrow();
    expect(() => bindYDoc(client(1).store, {} as Y.Doc)).toThrowMatching(withCode('bad-argument'));
  });

  it('takes a remote edit that a plugin has refused as no local one, and offers it again', () => {
    let locked = true;
    const [a, b] = [
      client(1),
      client(
        2,
        {},
        {
          plugins: [
            { beforeChange: ({ origin }) => (origin === 'server' && locked ? false : undefined) },
          ],
        },
      ),
    ];
    a.cards.remove(1);
    sync(a, b);
    locked = false;
    b.cards.remove(2);
    sync(a, b);
    expect([a.texts(), b.texts()]).toEqual(['c3', 'c3']);
  });

  it('keeps a remote edit that arrives in a batch which is taken back', async () => {
    const [a, b] = [client(1), client(2)];
    a.cards.remove(1);
    expect(() => batch(() => (b.cards.remove(2), sync(a, b), JSON.parse('')))).toThrow();
    await sleep();
    expect([b.texts(), b.sent]).toEqual(['c2,c3', []]);
  });

  it('keeps the order when row after row is put between the same two', () => {
    const [a, b] = [client(1), client(2)];
    for (let n = 0; n < 300; n++) a.cards.add({ id: `n${n}`, text: `${n}` }, { at: 1 + (n >> 1) });
    sync(a, b);
    expect(b.texts()).toBe(a.texts());
  });

  it('reads and writes layout 1', () => {
    const [reader, writer] = [client(1), client(7)];
    for (const [key, text] of Object.entries(LAYOUT_1)) reader.map.set(key, text);
    const cards = [
      { id: 'new', text: 'Draft', due: new Date(0) },
      { id: 1, text: 'One' },
      { id: 3, text: 'c3' },
    ];
    expect(reader.store.snapshot()).toEqual({ ...DEFAULTS, title: 'Plan', cards });
    writer.store.set('title', 'Plan');
    writer.cards.update(1, { text: 'One' });
    writer.cards.remove(2);
    writer.cards.add({ id: 'new', text: 'Draft' });
    writer.cards.update('new', { due: new Date(0) });
    writer.cards.move('new', 0);
    expect(writer.map.toJSON()).toEqual(LAYOUT_1);
  });

  describe('with a client that writes anything', () => {
    const MALFORMED: [string, unknown][] = [
      ['junk', '{}'],
      ['5', '{}'],
      ['["", "title"]', '{"value":"Alias"}'],
      ['["",{}]', '{}'],
      ['["",null]', '{"at":[1]}'],
      [JSON.stringify(['', ...Array(5000).fill('a')]), '{"value":1}'],
      ['[""]', '{"value":null}'],
      ['["",5]', '{"value":1}'],
      ['["","title"]', 42],
      ['["","title"]', '{"value":'],
      ['["","title"]', '{"value":{"$":"Unknown"}}'],
      ['["","title"]', `{"value":${'['.repeat(20_000)}${']'.repeat(20_000)}}`],
      ['["","cards"]', '{"value":42}'],
      ['["","cards",9]', '{"value":null}'],
      ['["","cards",9]', '{"value":{"id":1}}'],
      ['["","cards",1,"id"]', '{"value":2}'],
      ['["","cards",1,"id"]', '{}'],
      ['["","cards",1,null]', '{"at":["x"]}'],
    ];
    it('reports each malformed entry once, and syncs the rest', () => {
      for (const [key, text] of MALFORMED) {
        errors = startApp();
        const [a, rogue] = [client(1), docOf(2)];
        rogue.getMap('state').set(key, text);
        rogue.getMap('state').set('["","cards",2,"text"]', '{"value":"Fine"}');
        exchange(a.doc, rogue);
        a.cards.add({ id: 4, text: 'c4' });
        a.cards.update(1, { text: 'c1!' });
        expect([
          a.texts(),
          a.store.snapshot().title,
          Object.keys(a.store.snapshot()).length,
          codes(errors),
        ])
          .withContext(key.slice(0, 40))
          .toEqual(['c1!,Fine,c3,c4', '', 3, ['bad-document']]);
      }
    });

    it('keeps __proto__ as data', () => {
      const a = client(1);
      a.map.set('["","meta","__proto__"]', '{"value":{"admin":true},"id":"x"}');
      a.map.set('["x","meta","__proto__","root"]', '{"value":true}');
      const { meta } = a.store.snapshot();
      expect([JSON.stringify(meta), meta?.['admin'], 'root' in {}]).toEqual([
        '{"a":0,"__proto__":{"admin":true,"root":true}}',
        undefined,
        false,
      ]);
    });

    it('neither reads nor writes a document with an unknown layout', () => {
      const a = client(1);
      a.doc.transact(() => (a.map.set('layout:2', ''), a.map.set('["","title"]', '{"value":"X"}')));
      a.cards.remove(1);
      const late = inApp(() => new SignalStore(DEFAULTS));
      late.set('title', 'Local');
      bindYDoc(late, a.doc);
      expect([a.store.snapshot().title, late.snapshot().title, a.map.size, codes(errors)]).toEqual([
        '',
        'Local',
        2,
        ['newer-data', 'newer-data'],
      ]);
    });
  });

  it('reports a value that has no JSON form, and sends the rest of its row', () => {
    const [a, b] = [client(1), client(2)];
    a.cards.add({ id: 4, text: 'c4', due: (() => 0) as never });
    sync(a, b);
    expect([b.texts(), codes(errors)]).toEqual(['c1,c2,c3,c4', ['unsavable']]);
  });

  describe('with DevTools', () => {
    const install = useFakeExtension();

    it('sends no time travel, not even with a write that is made in the past', async () => {
      const extension = install();
      errors = startApp({ devtools: true });
      const a = client(1, {}, { name: 'a' });
      const b = client(2, {}, { devtools: false });
      await extension.connected();
      a.cards.remove(1);
      extension.press('JUMP_TO_STATE', { index: 0 });
      b.cards.update(2, { text: 'B' });
      sync(a, b);
      expect([a.texts(), b.texts()]).toEqual(['c1,c2,c3', 'B,c3']);
      a.cards.update(3, { text: 'A' });
      sync(a, b);
      expect([a.texts(), b.texts(), errors]).toEqual(['B,A', 'B,A', []]);
    });
  });
});
