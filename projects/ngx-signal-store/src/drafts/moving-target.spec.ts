import { Component, input } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  ArrayStore,
  draftOf,
  EntityStore,
  SignalStore,
  undoHistory,
  ValueStore,
} from 'ngx-signal-store';
import { inApp, startApp, tick } from '../../spec-support/app';
import { gear, Hero, hero, open } from '../../spec-support/hero-drafts';

describe('a draft, when its target moves,', () => {
  let errors: unknown[];
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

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
