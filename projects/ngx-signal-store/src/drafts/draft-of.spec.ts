import { signal } from '@angular/core';
import {
  batch,
  Draft,
  draftOf,
  EntityStore,
  memoryStorage,
  provideStoreMonitor,
  SignalStore,
  undoHistory,
} from 'ngx-signal-store';
import {
  collect,
  collected,
  inApp,
  inScope,
  startApp,
  tick,
  watchAll,
} from '../../spec-support/app';
import { call, gear, Hero, hero, open } from '../../spec-support/hero-drafts';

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
