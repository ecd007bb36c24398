import { FormArray, FormControl, FormGroup } from '@angular/forms';
import { SignalStore, undoHistory } from 'ngx-signal-store';
import { bindForm, BindFormOptions } from 'ngx-signal-store/forms';
import { collect, inApp, inScope, sleep, startApp } from '../../spec-support/app';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

const initial = () => ({
  id: 7,
  name: 'Ada',
  address: { city: 'Rome', zip: '1' },
  rows: [1, 2, 3].map((id) => ({ id, text: `t${id}` })),
});
const createRow = () => new FormGroup({ text: new FormControl('') });
const createForm = () =>
  new FormGroup({
    name: new FormControl(''),
    address: new FormGroup({ city: new FormControl('') }),
    rows: new FormArray<ReturnType<typeof createRow>>([]),
    extra: new FormControl('mine'),
  });

describe('bindForm', () => {
  useEmptyStorage();
  beforeEach(() => startApp());

  function bind(options: BindFormOptions = { createRow }, storeOptions = {}) {
    const store = inApp(() => new SignalStore(initial(), storeOptions));
    const form = createForm();
    const changes = collect(store.changes$);
    const [binding, destroy] = inScope(() => bindForm(store, form, options));
    return { store, form, changes, destroy, binding, ...form.controls };
  }

  it('shows the state without marking the form dirty, touching other controls or writing back', () => {
    const { store, form, name, changes } = bind();
    const setName = spyOn(name, 'setValue').and.callThrough();
    store.slice('address', 'city').set('Oslo');
    expect(form.value).toEqual({
      name: 'Ada',
      address: { city: 'Oslo' },
      rows: [{ text: 't1' }, { text: 't2' }, { text: 't3' }],
      extra: 'mine',
    });
    expect([form.dirty, setName.calls.count(), changes.length]).toEqual([false, 0, 1]);
  });

  it('writes at once, keeping disabled and unbound fields and untouched branches', () => {
    const { store, name, address } = bind();
    const { rows } = store.snapshot();
    name.disable();
    address.controls.city.setValue('Oslo');
    expect(store.snapshot()).toEqual({ ...initial(), address: { city: 'Oslo', zip: '1' } });
    expect(store.snapshot().rows).toBe(rows);
  });

  it('makes one write when two forms are bound to one slice', () => {
    const { store, name, changes } = bind();
    const second = new FormControl('');
    bindForm(store.slice('name'), second);
    name.setValue('Bo');
    second.setValue(`${second.value}b`);
    expect([name.value, changes.length]).toEqual(['Bob', 2]);
  });

  it("moves a row's unbound fields with its control, and follows an undo", () => {
    const { store, rows, changes } = bind();
    const history = undoHistory(store);
    rows.removeAt(0);
    rows.at(0).patchValue({ text: 'x' });
    rows.push(createRow());
    expect(store.snapshot().rows as object[]).toEqual([
      { id: 2, text: 'x' },
      { id: 3, text: 't3' },
      { text: '' },
    ]);
    while (history.undo());
    expect([rows.value, changes.length, history.canRedo()]).toEqual([
      [{ text: 't1' }, { text: 't2' }, { text: 't3' }],
      6,
      true,
    ]);
  });

  it('warns without createRow, and loses no row', () => {
    const warn = spyOn(console, 'warn');
    const { store, name, rows } = bind({});
    name.setValue('Bo');
    rows.push(createRow());
    expect([warn.calls.count(), store.snapshot().rows.filter(({ id }) => id).length]).toEqual([
      1, 3,
    ]);
  });

  it('goes back to the state when a plugin refuses or amends', () => {
    const { name } = bind(
      { createRow },
      {
        plugins: [
          {
            beforeChange: ({ state }: { state: { name: string } }) =>
              !!state.name && { state: { ...state, name: state.name.toUpperCase() } },
          },
        ],
      },
    );
    expect(['', 'bo'].map((text) => (name.setValue(text), name.value))).toEqual(['Ada', 'BO']);
  });

  it('debounces without losing what is typed or written meanwhile, and flushes on destroy', async () => {
    const { store, name, destroy } = bind({ createRow, debounce: 10 });
    name.setValue('B');
    store.slice('address', 'city').set('Oslo');
    expect([store.snapshot().name, name.value]).toEqual(['Ada', 'B']);
    await sleep(40);
    expect(store.snapshot().name).toBe('B');
    name.setValue('Bo');
    destroy();
    name.setValue('late');
    await sleep(40);
    expect([store.snapshot().name, store.snapshot().address.city]).toEqual(['Bo', 'Oslo']);
  });

  it('flushes into a saved store that is destroyed along with it', async () => {
    const control = new FormControl('');
    const [, destroy] = inScope(() =>
      bindForm(
        new SignalStore({ text: '' }, { name: 'draft', persist: true }).slice('text'),
        control,
        { debounce: 1000 },
      ),
    );
    control.setValue('last words');
    destroy();
    await sleep();
    expect(savedState('draft')).toEqual({ text: 'last words' });
  });

  it('stops on disconnect', () => {
    const { store, name, binding } = bind();
    binding.disconnect();
    name.setValue('form');
    store.set('name', 'state');
    expect([name.value, store.snapshot().name]).toEqual(['form', 'state']);
  });
});
