import { FormControl } from '@angular/forms';
import { batch, EntityStore, SignalStore, undoHistory } from 'ngx-signal-store';
import { bindForm } from 'ngx-signal-store/forms';
import { bindYDoc, YDocOptions } from 'ngx-signal-store/yjs';
import { inApp, sleep, startApp } from '../../spec-support/app';
import { attempt, begin } from '../../spec-support/calls';
import { docOf, exchange } from '../../spec-support/docs';

type Card = { id: string; text: string };
type Board = { title: string; cards: Card[]; done: Card[] };

const card = (id: string, text = 'old') => ({ id, text });
const HOME: Board = { title: 'home', cards: [card('a'), card('b')], done: [] };
const AWAY: Board = { title: 'away', cards: [card('a', 'theirs')], done: [] };

function client(id: number) {
  const [doc, store] = [
    docOf(id),
    inApp(() => new SignalStore<Board>({ title: '', cards: [], done: [] })),
  ];
  return {
    doc,
    store,
    cards: new EntityStore(store.slice('cards')),
    binding: bindYDoc(store, doc),
  };
}

describe('a store that goes from one document to another', () => {
  let errors: unknown[];
  let own: ReturnType<typeof client>, home: typeof own, away: typeof own;
  let clients: number;
  const sync = (doc: typeof own.doc, room: typeof own) =>
    [1, 2].forEach(() => exchange(doc, room.doc));

  /** Binds a new document in place of the last. */
  function rebind(doc = docOf(clients++), options?: YDocOptions<Board>) {
    own.binding.disconnect();
    own.binding = bindYDoc(own.store, doc, options);
    return doc;
  }

  beforeEach(() => {
    errors = startApp();
    [own, home, away, clients] = [client(1), client(9), client(8), 20];
    home.store.setState(HOME);
    away.store.setState(AWAY);
    exchange(own.doc, home.doc);
  });
  afterEach(() => expect(errors).toEqual([]));

  const EDITS: Record<string, [edit: () => unknown, result: Partial<Board>]> = {
    'a key': [() => own.store.set('title', 'mine'), { title: 'mine' }],
    'a row': [
      () => own.cards.update('a', { text: 'mine' }),
      { cards: [card('a', 'mine'), card('b')] },
    ],
    'a removal': [() => own.cards.remove('a'), { cards: [card('b')] }],
    'a move to another list': [
      () => own.store.setState({ cards: [card('b')], done: [card('a')] }),
      { cards: [card('b')], done: [card('a')] },
    ],
  };
  for (const [what, [edit, result]] of Object.entries(EDITS)) {
    it(`keeps ${what} that was edited in between for its own room, until that has synced`, () => {
      own.binding.disconnect();
      edit();
      rebind();
      sync(rebind(), away);
      expect([own.store.snapshot(), away.store.snapshot()]).toEqual([AWAY, AWAY]);
      sync(rebind(), home);
      for (const { store } of [own, home]) expect(store.snapshot()).toEqual({ ...HOME, ...result });
    });
  }

  it('does so under another pick too', () => {
    own.binding.disconnect();
    own.store.set('title', 'mine');
    sync(rebind(undefined, { pick: ['title', 'cards'] }), away);
    expect(away.store.snapshot()).toEqual(AWAY);
  });

  it('waits for a row that an older copy of the room lacks', () => {
    const copy = docOf(2);
    exchange(copy, home.doc);
    home.cards.add(card('c'));
    exchange(own.doc, home.doc);
    own.binding.disconnect();
    own.cards.update('c', { text: 'mine' });
    sync(rebind(copy), home);
    expect(home.cards.item('c')()).toEqual(card('c', 'mine'));
  });

  it('lets no waiting edit overwrite a later one', () => {
    own.binding.disconnect();
    own.store.set('title', 'first');
    const doc = rebind();
    own.store.set('title', 'second');
    sync(doc, home);
    expect(home.store.snapshot().title).toBe('second');
  });

  it('sends a write to the new room if one batch binds and then writes', () => {
    const doc = docOf(20);
    exchange(doc, away.doc);
    batch(() => (rebind(doc), own.store.set('title', 'mine')));
    sync(doc, away);
    sync(rebind(docOf(21)), home);
    expect([away.store.snapshot().title, home.store.snapshot().title]).toEqual(['mine', 'home']);
  });

  for (const when of ['before', 'after']) {
    it(`cannot undo a removal into another room, ${when} that is bound`, () => {
      const history = undoHistory(own.store);
      own.cards.remove('b');
      own.binding.disconnect();
      if (when === 'before') history.undo();
      const doc = rebind();
      history.undo();
      sync(doc, away);
      expect(away.store.snapshot()).toEqual(AWAY);
    });
  }

  it('sends an optimistic write that is open at the switch to no other room', () => {
    const call = attempt(() => own.store.set('title', 'mine'));
    const doc = rebind();
    call.succeed();
    sync(doc, away);
    expect(away.store.snapshot()).toEqual(AWAY);
  });

  it('keeps an optimistic edit of a row that succeeds before the new document has synced', () => {
    const call = attempt(() => own.cards.update('a', { text: 'mine' }));
    const doc = rebind();
    call.succeed();
    sync(doc, home);
    expect(home.cards.item('a')()?.text).toBe('mine');
  });

  for (const ends of ['in between', 'before the next has synced', 'after that']) {
    it(`keeps a row for its own room if the call that adds it succeeds ${ends}`, () => {
      const call = begin<Card>({
        optimistic: () => own.cards.add(card('draft', 'mine')),
        onSuccess: (saved) => own.cards.update('draft', { text: saved.text }),
      });
      const succeedIf = (when: string) => ends === when && call.succeed(card('c', 'saved'));
      own.binding.disconnect();
      succeedIf('in between');
      const doc = rebind();
      succeedIf('before the next has synced');
      sync(doc, away);
      expect(own.store.snapshot()).toEqual(AWAY);
      succeedIf('after that');
      sync(doc, away);
      expect([own.store.snapshot(), away.store.snapshot()]).toEqual([AWAY, AWAY]);
      sync(rebind(), home);
      expect(home.cards.snapshot()).toEqual([...HOME.cards, card('draft', 'saved')]);
    });
  }

  it('sends a call that fails after the switch to no room', () => {
    const call = attempt(() => own.cards.add(card('c')));
    sync(rebind(), away);
    call.fail();
    sync(rebind(), home);
    expect([home.store.snapshot(), away.store.snapshot()]).toEqual([HOME, AWAY]);
  });

  it('leaves an open call the keys that are not bound, and takes them back if it fails', () => {
    const pick = ['cards'] as const;
    sync(rebind(undefined, { pick }), home);
    const call = attempt(() => own.store.setState({ title: 'saving', cards: [] }));
    sync(rebind(undefined, { pick }), away);
    expect(own.store.snapshot()).toEqual({ ...AWAY, title: 'saving' });
    call.fail();
    expect(own.store.snapshot()).toEqual({ ...AWAY, title: 'home' });
  });

  it('lets no call from before the switch overwrite a later edit', () => {
    const call = attempt(() => own.store.set('title', 'first'));
    const doc = rebind();
    sync(doc, home);
    own.store.set('title', 'second');
    call.succeed();
    sync(doc, home);
    expect(home.store.snapshot().title).toBe('second');
  });

  it('sends a row that an open call has added in between to the next document', () => {
    own.binding.disconnect();
    const call = attempt(() => own.cards.add(card('c')));
    const doc = rebind();
    call.succeed();
    sync(doc, away);
    expect(away.cards.ids()).toContain('c');
  });

  const TYPED: Record<string, (type: () => void) => void> = {
    'before disconnect()': (type) => (type(), own.binding.disconnect(), sync(own.doc, home)),
    'before the document is destroyed': (type) => (type(), own.doc.destroy()),
    'in between': (type) => (own.binding.disconnect(), type()),
  };
  for (const [when, leave] of Object.entries(TYPED)) {
    it(`sends a form's debounced typing from ${when} to its own room, and to no other`, async () => {
      const control = new FormControl('');
      bindForm(own.store.slice('title'), control, { debounce: 1 });
      leave(() => control.setValue('mine'));
      const doc = rebind();
      await sleep(10);
      sync(doc, away);
      expect(away.store.snapshot()).toEqual(AWAY);
      sync(rebind(), home);
      expect(home.store.snapshot().title).toBe('mine');
    });
  }
});
