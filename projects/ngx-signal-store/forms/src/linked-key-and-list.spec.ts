import { TestBed } from '@angular/core/testing';
import { FormControl, FormGroup, Validators } from '@angular/forms';
import {
  EntityStore,
  linkKey,
  memoryStorage,
  persistenceOf,
  SignalStore,
  StateStorage,
  StoreRegistry,
  undoHistory,
} from 'ngx-signal-store';
import { bindForm } from 'ngx-signal-store/forms';
import { inApp, startApp } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import { savedState, slowStorage } from '../../spec-support/storage';

interface State {
  search: string;
  page: number;
  rows?: { id: number; text: string; note?: string }[];
}

/** One tab of a page with a form that holds invalid edits back, a linked key and a list on an optional key. */
function openTab(storage: StateStorage, initial: Partial<State> = {}) {
  return inApp(() => {
    const store = new SignalStore<State>(
      { search: 'a', page: 5, ...initial },
      { name: 'page', persist: { storage } },
    );
    linkKey(store, 'page', { source: ({ search }) => search, value: () => 1 });
    const search = new FormControl('', Validators.maxLength(3));
    bindForm(store, new FormGroup({ search }), { validOnly: true });
    const rows = new EntityStore(store.slice('rows'));
    return { store, search, rows, history: undoHistory(store), saving: persistenceOf(store) };
  });
}

describe('a form, a linked key and a list on an optional key', () => {
  let errors: unknown[];
  beforeEach(() => void (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

  it('are undone step by step, back to the missing key', () => {
    const { store, search, rows, history } = openTab(memoryStorage());
    search.setValue('b');
    rows.add({ id: 1, text: 'old', note: 'kept' });
    rows.upsert({ id: 1, text: 'new' }, { replace: true });
    expect(store.snapshot()).toEqual({ search: 'b', page: 1, rows: [{ id: 1, text: 'new' }] });
    history.undo();
    expect(rows.snapshot()).toEqual([{ id: 1, text: 'old', note: 'kept' }]);
    history.undo();
    history.undo();
    expect(store.snapshot()).toEqual({ search: 'a', page: 5 });
    expect(search.value).toBe('a');
  });

  it('keep later edits when the optimistic write that created the key fails', () => {
    const { store, search, rows } = openTab(memoryStorage());
    const call = attempt(() => rows.add({ id: 1, text: 'refused' }));
    rows.add({ id: 2, text: 'kept' });
    search.setValue('b');
    search.setValue('too long');
    call.fail();
    expect(store.snapshot()).toEqual({ search: 'b', page: 1, rows: [{ id: 2, text: 'kept' }] });
    expect(search.value).toBe('too long');
  });

  it("take another tab's page as it is, and keep invalid typing", async () => {
    const storage = memoryStorage();
    const [one, two] = [openTab(storage), openTab(storage)];
    two.search.setValue('too long');
    one.search.setValue('b');
    one.store.set('page', 3);
    await one.saving.flush();
    await two.saving.flush();
    expect(two.store.snapshot()).toEqual({ search: 'b', page: 3 });
    expect(two.search.value).toBe('too long');
  });

  // As the manual says, a key that a write has created is one value. A list that starts empty merges by row.
  for (const { start, initial, added, left } of [
    { start: 'empty', initial: { rows: [] }, added: [0, 1], left: [2] },
    { start: 'missing', initial: {}, added: [0, 1], left: [2] },
  ]) {
    it(`end on rows [${added}] when two tabs add a first row to a list that starts ${start}`, async () => {
      const storage = memoryStorage();
      const tabs = [openTab(storage, initial), openTab(storage, initial)];
      tabs.forEach(({ rows }, id) => rows.add({ id, text: 'first' }));
      for (const { saving } of [...tabs, ...tabs]) await saving.flush();
      for (const { rows } of tabs) {
        expect(rows.ids()).toEqual(jasmine.arrayWithExactContents(added));
      }
    });

    for (const back of ['undo', 'rollback']) {
      it(`end on rows [${left}] after the ${back} of the first row of a list that starts ${start}`, async () => {
        const storage = memoryStorage();
        const [one, two] = [openTab(storage, initial), openTab(storage, initial)];
        const settle = async () => {
          for (const { saving } of [one, two, one]) await saving.flush();
        };
        const call = attempt(() => one.rows.add({ id: 1, text: 'first' }));
        if (back === 'undo') call.succeed();
        await settle();
        two.rows.add({ id: 2, text: 'theirs' });
        await settle();
        if (back === 'undo') one.history.undo();
        else call.fail();
        await settle();
        expect([one.rows.ids(), two.rows.ids()]).toEqual([left, left]);
      });
    }
  }

  it('put edits from before a slow load on top of the saved data', async () => {
    const slow = slowStorage();
    const saved = { search: 'old', page: 7, rows: [{ id: 1, text: 'saved' }] };
    slow.inner.setItem('signal-store:page', JSON.stringify(saved));
    const { search, rows } = openTab(slow.storage);
    search.setValue('b');
    rows.add({ id: 2, text: 'early' });
    await slow.drain();
    expect(savedState('page', slow.inner)).toEqual({
      search: 'b',
      page: 1,
      rows: [...saved.rows, { id: 2, text: 'early' }],
    });
  });

  it('keep nothing at a logout', async () => {
    const storage = memoryStorage();
    const { store, search, rows } = openTab(storage);
    search.setValue('b');
    rows.add({ id: 1, text: 'private' });
    search.setValue('private');
    await TestBed.inject(StoreRegistry).restartAll();
    expect(store.snapshot()).toEqual({ search: 'a', page: 5 });
    expect([search.value, rows.snapshot()]).toEqual(['a', []]);
    expect(savedState('page', storage)).toBeUndefined();
  });
});
