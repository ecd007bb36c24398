import { FormArray, FormControl, FormGroup, FormRecord, Validators } from '@angular/forms';
import { EntityStore, SignalStore, StoreRegistry, undoHistory } from 'ngx-signal-store';
import { bindForm, BindFormOptions } from 'ngx-signal-store/forms';
import { of, Subject } from 'rxjs';
import { collect, inApp, inScope, sleep, startApp, tick } from '../../spec-support/app';
import { savedState, useEmptyStorage } from '../../spec-support/storage';
import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';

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

  for (const order of [
    ['pagehide', 'visibilitychange'],
    ['visibilitychange', 'pagehide'],
  ]) {
    it(`has a pending edit saved after ${order.join(' and ')}`, () => {
      const control = new FormControl('');
      const options = { name: 'draft', persist: { debounce: 1000 } };
      const store = inApp(() => new SignalStore({ text: '' }, options));
      inApp(() => bindForm(store.slice('text'), control, { debounce: 1000 }));
      control.setValue('last words');
      spyOnProperty(document, 'hidden').and.returnValue(true);
      for (const type of order) {
        (type === 'pagehide' ? window : document).dispatchEvent(new Event(type));
      }
      expect(savedState('draft')).toEqual({ text: 'last words' });
    });
  }

  it('stops on disconnect', () => {
    const { store, name, binding } = bind();
    binding.disconnect();
    name.setValue('form');
    store.set('name', 'state');
    expect([name.value, store.snapshot().name]).toEqual(['form', 'state']);
  });

  it('writes a pending edit to the row that it was typed in, and drops one at a logout', async () => {
    const list = inApp(() => new EntityStore([1, 2].map((id) => ({ id, text: '' }))));
    const [id, form] = [signal(1), createRow()];
    const texts = () => [...list.snapshot().map(({ text }) => text), form.value.text];
    inApp(() => bindForm(list.item(id), form, { debounce: 10 }));
    form.setValue({ text: 'typed' });
    id.set(2);
    tick();
    expect(texts()).toEqual(['typed', '', '']);
    form.setValue({ text: 'secret' });
    await TestBed.inject(StoreRegistry).restartAll();
    await sleep(40);
    expect(texts()).toEqual(['', '', '']);
  });

  it("writes what the app's own handler sets without an event", () => {
    const store = inApp(() => new SignalStore({ count: 1, total: 10 }));
    const form = new FormGroup({ count: new FormControl(0), total: new FormControl(0) });
    bindForm(store, form);
    form.valueChanges.subscribe(({ count }) =>
      form.controls.total.setValue(count! * 10, { emitEvent: false }),
    );
    form.controls.count.setValue(3);
    expect([form.value.total, store.snapshot().total]).toEqual([30, 30]);
  });

  it('keeps a disabled form disabled when a row comes', () => {
    const store = inApp(() => new SignalStore(initial()));
    const form = createForm();
    bindForm(store, form, { createRow });
    form.disable();
    store.set('rows', []);
    store.set('rows', [{ id: 9, text: 'new' }]);
    expect([form.disabled, form.controls.rows.at(0).disabled]).toEqual([true, true]);
  });

  it('with validOnly, holds edits back while the form is invalid or pending', () => {
    const store = inApp(() => new SignalStore({ name: 'Ada', city: 'Rome', other: 0 }));
    const check = new Subject<null>();
    const form = new FormGroup({
      name: new FormControl('', Validators.required),
      city: new FormControl('', null, ({ value }) => (value === 'Oslo' ? check : of(null))),
    });
    bindForm(store, form, { validOnly: true });
    form.setValue({ name: '', city: 'Oslo' });
    store.set('other', 1);
    form.controls.name.setValue('Bo');
    expect([form.value, store.snapshot().name]).toEqual([{ name: 'Bo', city: 'Oslo' }, 'Ada']);
    check.next(null);
    check.complete();
    expect(store.snapshot()).toEqual({ name: 'Bo', city: 'Oslo', other: 1 });
  });

  it('gives the controls of rows that have gone to new rows, if there is no createRow', () => {
    const store = inApp(() => new EntityStore([{ id: 1, text: 'a' }]));
    const rows = new FormArray([createRow()]);
    bindForm(store, rows);
    rows.markAllAsTouched();
    store.setAll([{ id: 2, text: 'b' }]);
    expect([rows.value, rows.at(0).touched]).toEqual([[{ text: 'b' }], false]);
  });

  it('keeps a field whose control comes and goes, but follows the keys of a record', () => {
    const store = inApp(
      () =>
        new SignalStore({ group: { vat: 'DE1' }, record: { a: 'x' } as Record<string, string> }),
    );
    const [group, record, vat] = [
      new FormGroup<{ vat?: FormControl }>({}),
      new FormRecord({ a: new FormControl('') }),
      new FormControl(''),
    ];
    bindForm(store, new FormGroup({ group, record }));
    group.addControl('vat', vat);
    group.removeControl('vat');
    record.addControl('b', new FormControl('y'));
    record.removeControl('a');
    expect([vat.value, store.snapshot()]).toEqual([
      'DE1',
      { group: { vat: 'DE1' }, record: { b: 'y' } },
    ]);
  });

  it('fills a list that the state lacks from all its controls', () => {
    const store = inApp(() => new SignalStore<{ list?: string[] }>({}));
    const list = new FormArray([new FormControl('a'), new FormControl('b')]);
    bindForm(store.slice('list'), list);
    list.at(1).setValue('c');
    expect(store.snapshot().list).toEqual(['a', 'c']);
  });
});
