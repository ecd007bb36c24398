import { Component, input, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  ArrayStore,
  batch,
  Draft,
  draftOf,
  EntityStore,
  lens,
  memoryStorage,
  persistenceOf,
  provideStoreMonitor,
  SignalStore,
  StoreRegistry,
  task,
  undoHistory,
  ValueStore,
} from 'ngx-signal-store';
import { Subject } from 'rxjs';
import {
  collect,
  collected,
  inApp,
  inScope,
  startApp,
  tick,
  watchAll,
} from '../../spec-support/app';

interface Hero {
  id: number | string;
  name: string;
  power?: string;
  home?: { city?: string; street?: string } | null;
  gear?: { id: number | string; name: string }[];
}

const hero = (id: number | string, more: Partial<Hero> = {}): Hero => ({
  id,
  name: `Hero ${id}`,
  ...more,
});
const gear = (...ids: (number | string)[]) => ids.map((id) => ({ id, name: 'old' }));

function open(first: Partial<Hero> = {}) {
  return inApp(() => {
    const heroes = new EntityStore<Hero>([hero(1, first), hero(2)], { name: 'heroes' });
    const id = signal<number | string>(1);
    const draft = draftOf(heroes.item(id));
    return { heroes, id, draft, name: draft.slice('name') };
  });
}

function call(optimistic: () => unknown) {
  const reply = new Subject<void>();
  void inApp(() => task(() => reply, { optimistic, onError: () => undefined }))();
  return { succeed: () => (reply.next(), reply.complete()), fail: () => reply.error('no') };
}

/** Never called. Only the draft of a row may be `undefined`. */
export function types(
  store: SignalStore<{ title: string; heroes: Hero[] }>,
  heroes: EntityStore<Hero>,
) {
  const title: string = draftOf(store.slice('title'))();
  const list: Draft<Hero[]> = draftOf(heroes);
  const changes: Partial<Hero> = draftOf(heroes.item(1)).changes();
  // @ts-expect-error The row may be absent
  const row: Hero = draftOf(heroes.item(1))();
  // @ts-expect-error A signal is no slice
  draftOf(store.select('title'));
  return [title, list, changes, row, draftOf(store)().title];
}

describe('draftOf', () => {
  let errors: unknown[];
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

  it('keeps its writes from the source until they are committed, as one change', () => {
    const { heroes, draft, name } = open();
    const changes = collect(heroes.changes$);
    expect([draft(), draft.dirty(), draft.changes(), draft.commit()]).toEqual([
      hero(1),
      false,
      {},
      false,
    ]);
    name.set('Ada');
    draft.slice('power').set('Maths');
    const edits = { name: 'Ada', power: 'Maths' };
    expect([heroes.item(1)(), draft.dirty(), draft.changes()]).toEqual([hero(1), true, edits]);
    expect(draft.commit()).toBeTrue();
    expect([heroes.item(1)(), draft.dirty(), changes.length]).toEqual([hero(1, edits), false, 1]);
  });

  it('follows the source in the fields that are not edited', () => {
    const { heroes, draft } = open({ home: { city: 'Oslo', street: 'A' } });
    draft.slice('home', 'city').set('Rome');
    heroes.update(1, { name: 'New', home: { city: 'Oslo', street: 'B' } });
    const home = { city: 'Rome', street: 'B' };
    expect([draft(), draft.changes(), draft.conflicts()]).toEqual([
      hero(1, { name: 'New', home }),
      { home },
      [],
    ]);
  });

  it('drops its edits, and ends one that is typed back', () => {
    const { heroes, draft, name } = open();
    name.set('Ada');
    draft.discard();
    expect([draft(), draft.dirty()]).toEqual([hero(1), false]);
    name.set('Ada');
    name.set('Hero 1');
    ['Maths', undefined].forEach((power) => draft.slice('power').set(power));
    expect(draft.dirty()).toBeFalse();
    heroes.update(1, { name: 'New' });
    expect([name(), draft.dirty()]).toEqual(['New', false]);
  });

  it('lists a removed field as undefined, and ends that edit when the source lacks it', () => {
    const { heroes, draft } = open({ power: 'Maths' });
    draft.slice('power').set(undefined);
    expect(Object.entries<unknown>(draft.changes())).toEqual([['power', undefined]]);
    heroes.upsert(hero(1), { replace: true });
    expect(draft.dirty()).toBeFalse();
  });

  it('wakes only the readers of what has changed', () => {
    const { heroes, draft, name } = open({ home: { city: 'Oslo' } });
    name.set('Ada');
    const woken = watchAll([
      name,
      draft.slice('home'),
      draft.slice('power'),
      draft.changes,
      draft.conflicts,
    ]);
    heroes.update(2, { name: 'Other' });
    expect(woken()).toEqual([]);
    heroes.update(1, { power: 'Maths' });
    expect(woken()).toEqual([2]);
  });

  describe('has a conflict', () => {
    it('where the source changes an edited field, until one side gives way', () => {
      const { heroes, draft, name } = open();
      name.set('Mine');
      heroes.update(1, { name: 'Theirs' });
      name.set('Mine!');
      expect([name(), draft.conflicts()]).toEqual(['Mine!', [['name']]]);
      name.set('Theirs');
      expect([draft.dirty(), draft.conflicts()]).toEqual([false, []]);
    });

    it('but not with its own earlier save', () => {
      const { heroes, draft, name } = open();
      ['A', 'Hero 1', 'AB'].forEach((text) => name.set(text));
      heroes.update(1, { name: 'A' });
      expect([name(), draft.conflicts()]).toEqual(['AB', []]);
    });

    it('where the source removes what an edit is in, and shows the edit again if that comes back', () => {
      const { heroes, draft } = open({ gear: gear(1, 2) });
      draft.slice('gear', 1, 'name').set('mine');
      const removal = call(() => heroes.update(1, { gear: gear(1) }));
      draft.slice('name').set('Ada');
      expect([draft()?.gear, draft.conflicts()]).toEqual([gear(1), [['gear', 2, 'name']]]);
      removal.fail();
      expect([draft()?.gear?.[1].name, draft.conflicts()]).toEqual(['mine', []]);
    });
  });

  describe('with an optimistic save', () => {
    it('is dirty until that succeeds', () => {
      const { draft, name } = open();
      name.set('Ada');
      const save = call(() => draft.commit());
      expect(draft.dirty()).toBeTrue();
      save.succeed();
      expect([name(), draft.dirty()]).toEqual(['Ada', false]);
    });

    it('keeps the typing and the order of rows if that is refused', () => {
      const { heroes, draft, name } = open({ gear: gear(1, 2, 3) });
      draft.update((row) => ({ ...row!, name: 'Ada', gear: gear(2, 1, 4) }));
      const save = call(() => draft.commit());
      draft.slice('power').set('Maths');
      save.fail();
      expect([heroes.item(1)()?.name, name(), draft()?.gear, draft.conflicts()]).toEqual([
        'Hero 1',
        'Ada',
        gear(2, 1, 4),
        [],
      ]);
    });

    it('keeps the old value if that is typed again during the save', () => {
      const { draft, name } = open();
      name.set('Ada');
      const save = call(() => draft.commit());
      name.set('Hero 1');
      save.succeed();
      expect([draft.changes(), draft.conflicts()]).toEqual([{ name: 'Hero 1' }, []]);
    });
  });

  describe('when its target moves', () => {
    it('shows the other row at once, and its edits reach neither', () => {
      const { heroes, id, draft, name } = open();
      name.set('Ada');
      id.set(2);
      expect([name(), draft.dirty(), draft.changes(), draft.commit()]).toEqual([
        'Hero 2',
        false,
        {},
        false,
      ]);
      id.set(1);
      tick();
      expect([name(), heroes.snapshot()]).toEqual(['Hero 1', [hero(1), hero(2)]]);
    });

    it('takes a write as an edit of the other row', () => {
      const { heroes, id, draft, name } = open();
      draft.slice('power').set('Maths');
      id.set(2);
      name.set('Bob');
      tick();
      draft.commit();
      expect(heroes.snapshot()).toEqual([hero(1), hero(2, { name: 'Bob' })]);
    });

    it('also counts another object under one key or at one index as a move', () => {
      const [selected, list] = inApp(
        () => [new ValueStore(hero(1)), new ArrayStore([hero(1)])] as const,
      );
      const drafts = [draftOf(selected), draftOf(list.item(0))];
      for (const draft of drafts) draft.set(hero(1, { name: 'Ada' }));
      selected.setState(hero(2));
      list.unshift(hero(2));
      expect(drafts.map((draft) => draft())).toEqual([hero(2), hero(2)]);
    });

    for (const order of ['never', 'before', 'after']) {
      it(`stays with a row that gets its real id, if the signal changes ${order}`, () => {
        const { heroes, id, draft, name } = open();
        name.set('Ada');
        if (order === 'before') id.set(7);
        heroes.upsert(hero(7, { name: 'Hero 1', power: 'Maths' }), { inPlaceOf: 1 });
        if (order === 'after') id.set(7);
        tick();
        expect([draft.changes(), draft.conflicts(), draft.commit()]).toEqual([
          { name: 'Ada' },
          [],
          true,
        ]);
        expect(heroes.snapshot()).toEqual([hero(7, { name: 'Ada', power: 'Maths' }), hero(2)]);
      });
    }

    it('keeps an edit with a row inside it that gets its real id', () => {
      const store = inApp(() => new SignalStore({ gear: gear('new') }));
      const draft = draftOf(store);
      draft.slice('gear', 0, 'name').set('mine');
      new EntityStore(store.slice('gear')).upsert(gear(7), { inPlaceOf: 'new' });
      expect([draft().gear, draft.conflicts()]).toEqual([[{ id: 7, name: 'mine' }], []]);
    });

    it('keeps the position of an inner row that gets its real id, and a list that is new in it', () => {
      const list = inApp(() => new EntityStore<Hero>([hero(1), hero(2), hero('new')]));
      const mine = new EntityStore<Hero>(draftOf(list));
      mine.move('new', 0);
      new EntityStore(mine.item('new').slice('gear')).add(gear(1));
      list.upsert(hero(7), { inPlaceOf: 'new' });
      expect(mine.snapshot()).toEqual([hero(7, { gear: gear(1) }), hero(1), hero(2)]);
    });

    it('takes a draft id that is used again for another row', () => {
      const { heroes, id, draft, name } = open();
      heroes.upsert(hero(7), { inPlaceOf: 1 });
      id.set(7);
      heroes.add(hero(1));
      id.set(1);
      name.set('Ada');
      draft.commit();
      expect(heroes.snapshot()).toEqual([hero(7), hero(2), hero(1, { name: 'Ada' })]);
    });

    it('drops the edit of a field whose object is replaced by another', () => {
      const store = inApp(() => new SignalStore({ selected: hero(1) }));
      const draft = draftOf(store.slice('selected', 'name'));
      draft.set('Ada');
      store.set('selected', hero(2));
      expect([draft(), draft.commit()]).toEqual(['Hero 2', false]);
    });

    it('gives nothing of the old row to an undo or to a mounted store', () => {
      const { id, draft, name } = open();
      const [history, mounted] = [undoHistory(draft), new ValueStore(draft)];
      ['A', 'AB'].forEach((text) => name.set(text));
      id.set(2);
      expect(mounted.snapshot()).toEqual(hero(2));
      history.undo();
      tick();
      expect(draft()).toEqual(hero(2));
      name.set('Bob');
      mounted.restartState();
      expect(draft()).toEqual(hero(2));
    });

    it('can follow a required input', () => {
      const { heroes } = open();
      @Component({ template: '{{ draft()?.name }}' })
      class Dialog {
        readonly id = input.required<number>();
        readonly draft = draftOf(heroes.item(this.id));
      }
      const fixture = TestBed.createComponent(Dialog);
      fixture.componentRef.setInput('id', 2);
      fixture.detectChanges();
      expect(fixture.nativeElement.textContent).toBe('Hero 2');
    });
  });

  describe('while its row is missing', () => {
    it('keeps its last value if it is edited, and does not bring the row back', () => {
      const { heroes, draft, name } = open();
      name.set('Ada');
      heroes.remove(1);
      draft.slice('power').set('Maths');
      expect([draft(), draft.commit(), heroes.ids()]).toEqual([
        hero(1, { name: 'Ada', power: 'Maths' }),
        false,
        [2],
      ]);
      heroes.add(hero(1, { home: null }));
      expect(draft()).toEqual(hero(1, { name: 'Ada', power: 'Maths', home: null }));
      heroes.remove(1);
      draft.discard();
      expect(draft()).toBeUndefined();
    });

    it('merges what is typed with the row when that arrives', () => {
      const { heroes, id, draft, name } = open();
      id.set(3);
      name.set('Ada');
      draft.slice('home', 'city').set('Rome');
      heroes.add(hero(3, { home: { street: 'A' } }));
      expect(draft()).toEqual(hero(3, { name: 'Ada', home: { street: 'A', city: 'Rome' } }));
    });
  });

  describe('drops its edits', () => {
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

  it('does not bring back a removed parent or entry', () => {
    const store = inApp(
      () =>
        new SignalStore<{ user: Hero | null; counts: Record<string, number> }>({
          user: hero(1),
          counts: { a: 1 },
        }),
    );
    const [name, home, count] = [
      draftOf(store.slice('user', 'name')),
      draftOf(store.slice('user', 'home')),
      draftOf(store.slice('counts', 'a')),
    ];
    name.set('Ada');
    home.slice('city').set('Rome');
    count.set(2);
    store.setState({ user: null, counts: {} });
    for (const draft of [name, home, count]) draft.commit();
    expect(store.snapshot()).toEqual({ user: null, counts: {} });
  });

  it('keeps an edit of an object that an optimistic write has replaced for a while', () => {
    const store = inApp(() => new SignalStore({ owner: hero(1), note: '' }));
    const draft = draftOf(store);
    draft.slice('owner', 'name').set('Ada');
    const swap = call(() => store.set('owner', hero(2)));
    draft.slice('note').set('More');
    expect(draft().owner).toEqual(hero(2));
    swap.fail();
    expect(draft().owner.name).toBe('Ada');
  });

  it('merges a list by the ids of a store that is mounted on the draft alone', () => {
    const named = (...names: string[]) => names.map((name) => ({ name, count: 1 }));
    const carts = inApp(() => new EntityStore([{ id: 1, lines: named('a', 'b') }]));
    const lines = new EntityStore(draftOf(carts.item(1)).slice('lines'), {
      id: ({ name }) => name,
    });
    lines.update('a', { count: 2 });
    carts.update(1, { lines: named('a') });
    expect(lines.snapshot()).toEqual([{ name: 'a', count: 2 }]);
  });

  it('works on a lens whose parent only an optimistic write has made', () => {
    const store = inApp(() => new ValueStore<Hero | null>(null));
    const creation = call(() => store.setState(hero(1)));
    const draft = draftOf(
      lens(store, { get: (row) => row!.name, set: (row, name) => ({ ...row!, name }) }),
    );
    draft.set('Ada');
    creation.succeed();
    expect([draft.commit(), store.snapshot()?.name]).toEqual([true, 'Ada']);
  });

  it('can be written and committed in a batch, which may take both back', () => {
    const { heroes, draft, name } = open();
    const save = (text: string) => (name.set(text), draft.commit());
    expect(() =>
      batch(() => {
        save('Lost');
        throw new Error('no');
      }),
    ).toThrow();
    expect([name(), draft.dirty()]).toEqual(['Hero 1', false]);
    batch(() => save('Ada'));
    expect([heroes.item(1)()?.name, draft.dirty()]).toEqual(['Ada', false]);
  });

  it('can have an undo history and a mounted store of its own', () => {
    const { heroes, draft } = open({ gear: gear(1) });
    const [history, items] = [undoHistory(draft), new EntityStore(draft.slice('gear'))];
    items.add(gear(2));
    heroes.update(1, { gear: gear(0, 1) });
    expect(items.ids()).toEqual([0, 1, 2]);
    history.undo();
    expect([items.ids(), draft.dirty()]).toEqual([[0, 1], false]);
  });

  it('edits a plain value, an atomic one and a list', () => {
    const state = { text: 'a', range: { from: 0, to: 9 }, gear: gear(1) };
    const store = inApp(() => new SignalStore(state, { atomic: ['range'] }));
    const [text, range, list] = [
      draftOf(store.slice('text')),
      draftOf(store.slice('range')),
      draftOf(store.slice('gear')),
    ];
    text.set('b');
    range.slice('from').set(5);
    list.set(gear(1, 2));
    store.setState({ text: 'c', range: { from: 0, to: 3 }, gear: gear(0, 1) });
    expect([text.changes(), range.changes(), text.conflicts()]).toEqual([
      {},
      { from: 5, to: 9 },
      [[]],
    ]);
    for (const draft of [text, range, list]) draft.commit();
    expect(store.snapshot()).toEqual({ text: 'b', range: { from: 5, to: 9 }, gear: gear(0, 1, 2) });
  });

  it('is not saved, and neither plugins nor monitors see it', () => {
    const [seen, storage] = [[] as string[], memoryStorage()];
    errors = startApp(
      {
        persist: { all: true, storage },
        plugins: [{ beforeChange: () => void seen.push('change') }],
      },
      [
        provideStoreMonitor(
          () =>
            ({ name }) =>
              void seen.push(name),
        ),
      ],
    );
    const { name } = open();
    name.set('Ada');
    expect(seen).toEqual(['heroes']);
  });

  it('ends with its injector', async () => {
    const { heroes } = open();
    const refs = [1, 2].map((id) => {
      const [draft, destroy] = inScope(() => draftOf(heroes.item(signal(id))));
      draft.set(hero(id, { name: 'Ada' }));
      destroy();
      expect(draft.commit()).toBeFalse();
      return new WeakRef(draft()!);
    });
    tick();
    expect(await collected(refs)).toBe(2);
  });
});
