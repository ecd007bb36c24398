import { makeStateKey, TransferState } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  ArrayStore,
  batch,
  EntityStore,
  liveView,
  memoryStorage,
  RecordStore,
  SignalStore,
  undoHistory,
  ValueStore,
} from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import * as Y from 'yjs';
import { collect, inApp, sleep, startApp, watchAll, withCode } from '../../spec-support/app';
import { client, DEFAULTS, sync } from '../../spec-support/boards';
import { attempt } from '../../spec-support/calls';
import { docOf, exchange } from '../../spec-support/docs';
import LAYOUT_1 from './fixtures/layout-1.json';

describe('bindYDoc', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => void (errors = startApp()));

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
});
