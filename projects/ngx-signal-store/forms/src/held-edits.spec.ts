import { signal } from '@angular/core';
import { FormArray, FormControl, FormGroup, Validators } from '@angular/forms';
import {
  ArrayStore,
  EntityStore,
  memoryStorage,
  persistenceOf,
  SignalStore,
  undoHistory,
} from 'ngx-signal-store';
import { bindForm } from 'ngx-signal-store/forms';
import { inApp, inScope, sleep, startApp, tick } from '../../spec-support/app';

const rowGroup = () => new FormGroup({ text: new FormControl('') });
describe('bindForm, where edits meet other changes', () => {
  let errors: unknown[];
  beforeEach(() => void (errors = startApp()));

  it('keeps typing with its row when another is selected and written to in one tick', async () => {
    const list = inApp(
      () =>
        new EntityStore([
          { id: 1, text: 'one', read: true },
          { id: 2, text: 'two', read: false },
        ]),
    );
    const id = signal(1);
    const form = rowGroup();
    inApp(() => bindForm(list.item(id), form, { debounce: 20 }));
    tick();
    form.controls.text.setValue('one!');
    id.set(2);
    list.update(2, { read: true });
    tick();
    expect(form.value.text).withContext('shown').toBe('two');
    form.controls.text.setValue('two!');
    await sleep(60);
    expect(list.snapshot().map((r) => r.text)).toEqual(['one!', 'two!']);
  });

  it('drops invalid typing when a row is added and selected', () => {
    const list = inApp(() => new EntityStore([{ id: 1, text: 'one' }]));
    const id = signal(1);
    const form = new FormGroup({ text: new FormControl('', Validators.required) });
    inApp(() => bindForm(list.item(id), form, { validOnly: true }));
    tick();
    form.controls.text.setValue('');
    id.set(2);
    list.add({ id: 2, text: 'new' });
    tick();
    form.controls.text.setValue('for two');
    expect(list.snapshot().map((r) => r.text)).toEqual(['one', 'for two']);
  });

  it("lets the app's later write to the same field win", async () => {
    const store = inApp(() => new SignalStore({ text: 'abc' }));
    const form = rowGroup();
    inApp(() => bindForm(store, form, { debounce: 20 }));
    form.controls.text.setValue('abcd');
    store.set('text', '');
    await sleep(60);
    expect([store.snapshot().text, form.value.text]).toEqual(['', '']);
  });

  it('lets an undo replace invalid text', () => {
    const store = inApp(() => new SignalStore({ text: 'a' }));
    const history = inApp(() => undoHistory(store));
    const form = new FormGroup({ text: new FormControl('', Validators.required) });
    inApp(() => bindForm(store, form, { validOnly: true }));
    form.controls.text.setValue('b');
    form.controls.text.setValue('');
    history.undo();
    expect([store.snapshot().text, form.value.text]).toEqual(['a', 'a']);
  });

  it('follows an item without an id when another is removed', async () => {
    const tags = inApp(() => new ArrayStore(['a', 'b', 'c']));
    const form = new FormArray<FormControl>([]);
    inApp(() => bindForm(tags, form, { debounce: 20, createRow: () => new FormControl('') }));
    form.at(1).setValue('b!');
    tags.removeAt(0);
    await sleep(60);
    expect(tags.snapshot()).toEqual(['b!', 'c']);
  });

  it('brings back no item of a list that was cleared', async () => {
    const tags = inApp(() => new ArrayStore(['a', 'b', 'c']));
    const form = new FormArray<FormControl>([]);
    inApp(() => bindForm(tags, form, { debounce: 20, createRow: () => new FormControl('') }));
    form.at(1).setValue('b!');
    tags.clear();
    await sleep(60);
    expect(tags.snapshot()).toEqual([]);
  });

  it('leaves a new row enabled beside one that createRow has disabled', () => {
    const list = inApp(() => new EntityStore([{ id: 1, text: 'one', locked: true }]));
    const form = new FormArray<FormGroup>([]);
    const createRow = (row: { locked: boolean }) =>
      new FormGroup({ text: new FormControl({ value: '', disabled: row.locked }) });
    inApp(() => bindForm(list, form, { createRow }));
    list.add({ id: 2, text: '', locked: false });
    expect(form.at(1).enabled).toBeTrue();
  });

  it('keeps the control and the typing of a row that gets another id', async () => {
    const list = inApp(() => new EntityStore([{ id: -1, text: 'a' }]));
    const form = new FormArray<FormGroup>([]);
    inApp(() => bindForm(list, form, { debounce: 20, createRow: rowGroup }));
    const control = form.at(0);
    control.controls['text'].setValue('ab');
    list.update(-1, { id: 7 });
    await sleep(60);
    expect(form.at(0) === control)
      .withContext('same control')
      .toBeTrue();
    expect(list.snapshot()).toEqual([{ id: 7, text: 'ab' }]);
  });

  it('can move rows with its last write, while its injector is destroyed', async () => {
    const list = inApp(
      () =>
        new EntityStore(
          [
            { id: 1, text: 'a' },
            { id: 2, text: 'b' },
          ],
          {
            plugins: [
              {
                beforeChange: ({ state }) => ({
                  state: [...state].sort((a, b) => a.text.localeCompare(b.text)),
                }),
              },
            ],
          },
        ),
    );
    const form = new FormArray<FormGroup>([]);
    const [, destroy] = inScope(() => bindForm(list, form, { debounce: 20, createRow: rowGroup }));
    form.at(0).controls['text'].setValue('z');
    expect(destroy).not.toThrow();
    await sleep(40);
    expect(errors).toEqual([]);
    expect(list.snapshot().map((r) => r.text)).toEqual(['b', 'z']);
  });

  it('keeps the unbound fields of nested rows that createRow has made', () => {
    const store = inApp(
      () => new SignalStore({ rows: [{ id: 1, text: 'a', subs: [{ id: 5, text: 's', x: 1 }] }] }),
    );
    const form = new FormGroup({ rows: new FormArray<FormGroup>([]) });
    const createRow = (row: { subs?: unknown[] }) =>
      row.subs
        ? new FormGroup({ text: new FormControl(''), subs: new FormArray(row.subs.map(rowGroup)) })
        : rowGroup();
    inApp(() => bindForm(store, form, { createRow }));
    form.get('rows.0.subs.0.text')!.setValue('t' as never);
    expect(store.snapshot().rows[0].subs).toEqual([{ id: 5, text: 't', x: 1 }]);
  });

  it('keeps the controls that exist before the binding', () => {
    const list = inApp(() => new EntityStore([{ id: 1, text: 'a' }]));
    const first = new FormGroup({ text: new FormControl('', Validators.required) });
    const form = new FormArray<FormGroup>([first]);
    inApp(() => bindForm(list, form, { createRow: rowGroup }));
    expect(form.at(0) === first).toBeTrue();
  });

  it('keeps them even if they hold a blank id', () => {
    const list = inApp(() => new EntityStore([{ id: 1, text: 'a' }]));
    const make = () => new FormGroup({ id: new FormControl(0), text: new FormControl('') });
    const first = make();
    const form = new FormArray<FormGroup>([first]);
    inApp(() => bindForm(list, form, { createRow: make }));
    expect(form.at(0) === first).toBeTrue();
  });

  it('keeps a write to another row when a control without an id was pushed', async () => {
    const store = inApp(
      () =>
        new SignalStore<{ rows: { id?: number; text: string }[] }>({
          rows: [
            { id: 1, text: 'a' },
            { id: 2, text: 'b' },
          ],
        }),
    );
    const form = new FormArray<FormGroup>([]);
    inApp(() => bindForm(store.slice('rows'), form, { debounce: 20, createRow: rowGroup }));
    form.push(rowGroup());
    store.slice('rows', 1, 'text').set('remote');
    await sleep(60);
    expect(store.snapshot().rows.map((r) => r.text)).toEqual(['a', 'remote', '']);
  });

  it('keeps typing when the same field arrives from storage', async () => {
    const storage = memoryStorage();
    const store = inApp(
      () => new SignalStore({ text: 'a', n: 0 }, { name: 'note', persist: { storage } }),
    );
    const form = rowGroup();
    const binding = inApp(() => bindForm(store, form, { debounce: 60_000 }));
    form.controls.text.setValue('typed');
    storage.setItem('signal-store:note', '{"text":"saved","n":1}');
    await persistenceOf(store).reload();
    binding.disconnect();
    expect([store.snapshot(), form.value.text]).toEqual([{ text: 'typed', n: 1 }, 'typed']);
  });

  it('shows the next row even if the bound field is the same in both', () => {
    const list = inApp(() => new EntityStore([1, 2].map((id) => ({ id, text: '' }))));
    const [id, control] = [signal(1), new FormControl('')];
    inApp(() => bindForm(list.item(id).slice('text'), control, { debounce: 60_000 }));
    control.setValue('typed');
    id.set(2);
    tick();
    expect([...list.snapshot().map(({ text }) => text), control.value]).toEqual(['typed', '', '']);
  });
});
