import { draftOf, lens, SignalStore, ValueStore } from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';
import { call, gear, Hero, hero, open } from '../../spec-support/hero-drafts';

describe('a draft, beside optimistic writes,', () => {
  let errors: unknown[];
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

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
});
