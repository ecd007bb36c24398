import { draftOf, SignalStore } from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';
import { Hero, hero, open } from '../../spec-support/hero-drafts';

describe('a draft, while its target is missing,', () => {
  let errors: unknown[];
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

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
});
