import { FormControl } from '@angular/forms';
import {
  batch,
  draftOf,
  EntityStore,
  memoryStorage,
  SignalStore,
  undoHistory,
} from 'ngx-signal-store';
import { bindForm } from 'ngx-signal-store/forms';
import { outbox } from 'ngx-signal-store/offline';
import { bindYDoc, YDocOptions } from 'ngx-signal-store/yjs';
import { Subject } from 'rxjs';
import { inApp, sleep, startApp, until } from '../../spec-support/app';
import { attempt, begin, refetch } from '../../spec-support/calls';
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

  /** Visits the other room, lets `meanwhile` happen there, and comes home. */
  function visit(meanwhile?: () => void) {
    const doc = rebind();
    sync(doc, away);
    meanwhile?.();
    sync(doc, away);
    expect([own.store.snapshot(), away.store.snapshot()]).toEqual([AWAY, AWAY]);
    own.doc = rebind();
    sync(own.doc, home);
  }

  for (const method of ['restartState', 'resetState'] as const) {
    it(`empties no room with ${method}() in between`, () => {
      own.binding.disconnect();
      own.store[method]();
      sync(rebind(), home);
      expect([own.store.snapshot(), home.store.snapshot()]).toEqual([HOME, HOME]);
    });
  }

  const restart = () => (own.binding.disconnect(), own.store.restartState());
  const RESTARTS: Record<string, () => unknown> = {
    'in a batch that binds the same document': () => batch(() => void (restart(), rebind(own.doc))),
    'that is undone': () => {
      const history = undoHistory(own.store);
      restart();
      history.undo();
    },
    'in a call that succeeds': () => attempt(() => (restart(), rebind())).succeed(),
    'in a call that fails': () => attempt(restart).fail(),
  };
  for (const [how, leave] of Object.entries(RESTARTS)) {
    it(`changes no room with a restart ${how}`, () => {
      leave();
      home.cards.remove('b');
      sync(own.doc, home);
      visit();
      expect(home.store.snapshot()).toEqual({ ...HOME, cards: [card('a')] });
    });
  }

  it('keeps unsent edits and open calls through a restart in between', () => {
    const call = begin({
      optimistic: () => own.cards.update('a', { text: 'mine' }),
      onSuccess: () => own.store.setState(({ title }) => ({ title: `${title}!` })),
    });
    batch(() => (own.cards.add(card('c')), restart()));
    visit(call.succeed);
    expect(home.store.snapshot()).toEqual({
      ...HOME,
      title: 'home!',
      cards: [card('a', 'mine'), card('b'), card('c')],
    });
  });

  const SECOND_CALLS: Record<string, [write: () => unknown, added: Card[]]> = {
    edit: [() => own.cards.update('draft', { text: 'mine' }), [card('c', 'mine')]],
    removal: [() => own.cards.remove('draft'), []],
  };
  for (const [what, [write, added]] of Object.entries(SECOND_CALLS)) {
    for (const end of ['succeed', 'fail'] as const) {
      it(`lets the ${what} of a new row ${end} after that has got its real id`, () => {
        const create = begin({
          optimistic: () => own.cards.add(card('draft')),
          onSuccess: () => own.cards.upsert(card('c'), { inPlaceOf: 'draft' }),
        });
        const second = attempt(write);
        visit(() => (create.succeed(), second[end]()));
        const expected = end === 'succeed' ? added : [card('c')];
        expect(home.cards.snapshot()).toEqual([...HOME.cards, ...expected]);
      });
    }
  }

  it('empties its room with restartState() while it is bound', () => {
    own.store.restartState();
    sync(own.doc, home);
    visit();
    expect(home.store.snapshot()).toEqual(own.store.initialState);
  });

  it('keeps a write for the last room if one batch writes and then switches', () => {
    batch(() => (own.cards.add(card('c')), rebind()));
    visit();
    expect(home.cards.ids()).toEqual(['a', 'b', 'c']);
  });

  for (const [what, [edit]] of Object.entries(EDITS)) {
    it(`drops ${what} whose open call was undone before the switch`, () => {
      const history = undoHistory(own.store);
      const call = attempt(edit);
      history.undo();
      visit(call.succeed);
      expect(home.store.snapshot()).toEqual(HOME);
    });
  }

  for (const [end, title] of [
    ['succeed', 'home'],
    ['fail', 'mine'],
  ] as const) {
    it(`takes writes in the new room while an optimistic undo is open, which will ${end}`, () => {
      const history = undoHistory(own.store);
      own.store.set('title', 'mine');
      sync(own.doc, home);
      const call = attempt(() => history.undo());
      const doc = rebind();
      sync(doc, away);
      own.cards.add(card('c'));
      call[end]();
      own.cards.add(card('d'));
      sync(doc, away);
      expect([away.store.snapshot().title, away.cards.ids()]).toEqual(['away', ['a', 'c', 'd']]);
      sync(rebind(), home);
      expect(home.store.snapshot()).toEqual({ ...HOME, title });
    });
  }

  it('keeps a waiting row of a list that starts missing, beside one that is added before the sync', () => {
    const [one, other] = [1, 2].map(() =>
      inApp(() => new SignalStore<{ title: string; cards?: Card[] }>({ title: '' })),
    );
    const [first, second, theirs] = [31, 32, 33].map((id) => docOf(id));
    const binding = bindYDoc(one, first);
    bindYDoc(other, theirs);
    other.set('title', 'home');
    exchange(first, theirs);
    const cards = new EntityStore(one.slice('cards'));
    const call = attempt(() => cards.add(card('a')));
    binding.disconnect();
    bindYDoc(one, second);
    call.succeed();
    cards.add(card('b'));
    [1, 2].forEach(() => exchange(second, theirs));
    expect(other.snapshot().cards).toEqual(jasmine.arrayWithExactContents([card('a'), card('b')]));
  });

  it('keeps an open call on top of what another device wrote before the switch', () => {
    const call = attempt(() => own.store.set('title', 'mine'));
    home.store.set('title', 'peer');
    sync(own.doc, home);
    visit(call.succeed);
    expect(home.store.snapshot().title).toBe('mine');
  });

  for (const second of ['direct', 'optimistic']) {
    it(`lets no old call overwrite a later ${second} edit after a further switch`, () => {
      const first = attempt(() => own.store.set('title', 'first'));
      visit();
      const write = () => own.store.set('title', 'second');
      const call = second === 'direct' ? void write() : attempt(write);
      sync(own.doc, home);
      visit(call?.succeed);
      visit(first.succeed);
      expect(home.store.snapshot().title).toBe('second');
    });
  }

  it("runs an updater in onSuccess on the last room's data", () => {
    const call = begin({
      optimistic: () => own.cards.update('b', { text: 'mine' }),
      onSuccess: () => own.store.setState(({ cards }) => ({ title: cards[1].text })),
    });
    visit(call.succeed);
    expect(home.store.snapshot().title).toBe('mine');
  });

  it('lets a draft follow a row that gets its real id in a key that is not bound', () => {
    const pick = ['cards'] as const;
    sync(rebind(undefined, { pick }), home);
    const done = new EntityStore(own.store.slice('done'));
    const call = begin({
      optimistic: () => done.add(card('draft')),
      onSuccess: () => done.upsert(card('c'), { inPlaceOf: 'draft' }),
    });
    const draft = inApp(() => draftOf(done.item('draft')));
    draft.slice('text').set('typed');
    sync(rebind(undefined, { pick }), away);
    call.succeed();
    draft.commit();
    expect(done.snapshot()).toEqual([card('c', 'typed')]);
  });

  it('keeps an open call on top of remote data in a key that is not bound', () => {
    const pick = ['cards'] as const;
    sync(rebind(undefined, { pick }), home);
    attempt(() => own.store.setState({ title: 'saving', cards: [] }));
    sync(rebind(undefined, { pick }), away);
    refetch(() => own.store.set('title', 'fetched'));
    expect(own.store.snapshot()).toEqual({ ...AWAY, title: 'saving' });
  });

  // This fails: a call is known to a store only through its optimistic writes there.
  xit('keeps the success of a call that was optimistic only in another store', () => {
    const ui = inApp(() => new SignalStore({ saving: false }));
    const call = begin({
      optimistic: () => ui.set('saving', true),
      onSuccess: () => own.store.set('title', 'mine'),
    });
    visit(call.succeed);
    expect(home.store.snapshot().title).toBe('mine');
  });

  // This fails: outside an updater, `onSuccess` reads the room that is shown.
  xit("copies no row of the new room into the last one's", () => {
    const call = begin({
      optimistic: () => own.store.set('title', 'mine'),
      onSuccess: () => own.store.set('cards', [...own.cards.snapshot(), card('c')]),
    });
    visit(call.succeed);
    expect(home.cards.snapshot()).toEqual([...HOME.cards, card('c')]);
  });

  // This fails: a withdrawn write stays hidden in its own room, and the later value replaces it.
  xit('lets a later updater build on a call that is still open', () => {
    const append = () => own.store.setState(({ title }) => ({ title: `${title}!` }));
    const call = attempt(append);
    visit();
    append();
    call.succeed();
    sync(own.doc, home);
    expect(home.store.snapshot().title).toBe('home!!');
  });

  // This fails: the calls of an outbox are not withdrawn.
  xit("keeps an outbox's call for its own room", async () => {
    const reply = new Subject<void>();
    const box = inApp(() => outbox({ name: 'box', storage: memoryStorage() }));
    const rename = box.task('rename', () => reply, {
      optimistic: () => own.store.set('title', 'mine'),
    });
    const result = rename();
    await until(() => reply.observed);
    const doc = rebind();
    reply.next();
    reply.complete();
    await result;
    sync(doc, away);
    expect(away.store.snapshot()).toEqual(AWAY);
  });

  const TYPED: Record<string, (type: () => void) => void> = {
    'before disconnect()': (type) => (type(), own.binding.disconnect(), sync(own.doc, home)),
    'before the document is destroyed': (type) => (type(), own.doc.destroy()),
    'before a batch that switches': (type) => (type(), batch(() => void rebind())),
    'before a call that switches and fails': (type) => (type(), attempt(rebind).fail()),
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
