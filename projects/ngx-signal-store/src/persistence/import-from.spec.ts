import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  ImportSource,
  persistenceOf,
  PersistOptions,
  SignalStore,
  StoreRegistry,
} from 'ngx-signal-store';
import {
  codes,
  describeUnderBothProviders,
  inApp,
  sleep,
  startApp,
  tick,
} from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { RECIPES } from '../../spec-support/examples/imports';
import { savedState, slowStorage, useEmptyStorage } from '../../spec-support/storage';
import libraries from './fixtures/other-libraries.json';

const EMPTY = { todos: [] as object[], filter: 'all' };
const DATA = {
  todos: [
    { id: 2, title: 'Tea', done: true },
    { id: 1, title: 'Milk', done: false },
  ],
  filter: 'open',
};

describeUnderBothProviders("other libraries' data", [], () => {
  let errors: ReturnType<typeof startApp>;
  const reload = () => (errors = startApp());
  const create = (importFrom: ImportSource, options: PersistOptions<typeof EMPTY> = {}) =>
    open(EMPTY, { importFrom, ...options });
  useEmptyStorage();
  beforeEach(reload);

  for (const [name, { items }] of Object.entries(libraries)) {
    it(`is imported from ${name} by the manual's recipe, and left as it is`, () => {
      Object.assign(localStorage, items);
      expect([create(RECIPES[name]).snapshot(), savedState('demo'), errors]).toEqual([
        DATA,
        DATA,
        [],
      ]);
      expect({ ...localStorage }).toEqual(jasmine.objectContaining(items as never));
    });
  }

  for (const name of ['zustand', 'redux-persist'] as const) {
    it(`is kept aside with the cause if ${name} wrote it under the store's key`, async () => {
      const [text] = Object.values(libraries[name].items);
      localStorage.setItem(KEY, text);
      const store = open(EMPTY);
      store.set('filter', 'done');
      await sleep();
      expect([
        store.snapshot().todos,
        localStorage.getItem(`${KEY}:unreadable`),
        codes(errors),
      ]).toEqual([[], text, ['unreadable']]);
      expect(errors[0].message).toMatch(`${name}.*importFrom`);
    });
  }

  it('is read as it is if the defaults have its keys', () => {
    localStorage.setItem(KEY, '{"state":"on","version":3}');
    expect([open({ state: '', version: 0 }).snapshot(), errors]).toEqual([
      { state: 'on', version: 3 },
      [],
    ]);
  });

  it('is copied aside before a migration discards a part of it', () => {
    const text = libraries.ngxs.items['@@STATE'];
    localStorage.setItem('@@STATE', text);
    const store = open(EMPTY, {
      key: '@@STATE',
      version: 1,
      migrations: { 1: (all: { list: object }) => all.list },
    });
    expect([store.snapshot(), localStorage.getItem('@@STATE:unreadable'), errors]).toEqual([
      DATA,
      text,
      [],
    ]);
  });

  for (const text of ['{"todos":', libraries.zustand.items['todo-storage']]) {
    it(`gives an error with the cause for the source ${text.slice(0, 9)}, and can be imported later`, () => {
      localStorage.setItem('old', text);
      const store = create({ key: 'old' });
      expect([
        store.snapshot(),
        codes(errors),
        persistenceOf(store).status(),
        { ...localStorage } as object,
      ]).toEqual([EMPTY, ['unreadable'], 'error', { old: text }]);
      expect(errors[0].message).toMatch(/"old".*(JSON|zustand)/);
      reload();
      expect(create({ key: 'old', read: () => DATA }).snapshot()).toEqual(DATA);
    });
  }

  describe('from a source', () => {
    beforeEach(() => localStorage.setItem('old', JSON.stringify(DATA)));

    for (const end of ['clear', 'logout']) {
      it(`is not imported again after a ${end}`, async () => {
        const store = create({ key: 'old' });
        await (end === 'clear'
          ? persistenceOf(store).clear()
          : TestBed.inject(StoreRegistry).restartAll());
        reload();
        expect(create({ key: 'old' }).snapshot()).toEqual(EMPTY);
      });
    }

    it('goes to the first key only', () => {
      const key = signal('a');
      const store = create({ key: 'old' }, { key });
      const first = store.snapshot();
      key.set('b');
      tick();
      expect([first, store.snapshot()]).toEqual([DATA, EMPTY]);
    });

    it('does not replace saved data, and can go to two stores', () => {
      localStorage.setItem(KEY, '{"filter":"mine"}');
      const other = inApp(
        () => new SignalStore(EMPTY, { name: 'other', persist: { importFrom: { key: 'old' } } }),
      );
      expect([create({ key: 'old' }).snapshot().filter, other.snapshot()]).toEqual(['mine', DATA]);
    });

    it('is migrated from version 0 into slow storage, under the early writes', async () => {
      const slow = slowStorage();
      const migrations = {
        1: (old: typeof DATA) => ({ ...old, filter: old.filter.toUpperCase() }),
      };
      create({ key: 'old' }, { storage: slow.storage, version: 1, migrations }).setState(
        ({ filter }) => ({ filter: `${filter}!` }),
      );
      await slow.drain();
      expect(savedState('demo', slow.inner)).toEqual({ ...DATA, filter: 'OPEN!' });
    });
  });
});
