import { Component, input } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { FormArray, FormControl, FormGroup, ReactiveFormsModule } from '@angular/forms';
import fc from 'fast-check';
import {
  EntityStore,
  memoryStorage,
  persistenceOf,
  SignalStore,
  undoHistory,
} from 'ngx-signal-store';
import { bindForm } from 'ngx-signal-store/forms';
import { inApp, startApp, tick } from '../../spec-support/app';
import { simulate, SIMULATION_TIMEOUT } from '../../spec-support/simulation/harness';

interface Row {
  id: number;
  text: string;
  note?: number;
}

const ROWS: Row[] = [1, 2, 3].map((id) => ({ id, text: `${id}:` }));
const createRow = () => new FormGroup({ text: new FormControl('') });
const createForm = () => new FormGroup({ rows: new FormArray<ReturnType<typeof createRow>>([]) });

@Component({
  imports: [ReactiveFormsModule],
  template: `
    <div [formGroup]="form()">
      <div formArrayName="rows">
        @for (row of form().controls.rows.controls; track byIndex() ? $index : row) {
          <p [formGroupName]="$index"><input formControlName="text" /></p>
        }
      </div>
    </div>
  `,
})
class Rows {
  readonly form = input.required<ReturnType<typeof createForm>>();
  readonly byIndex = input.required<boolean>();
}

describe('a form that is bound to a keyed list', () => {
  it('validates a long array a few times, and each row not at all, when the rows move', () => {
    startApp();
    const rows = Array.from({ length: 500 }, (_, id) => ({ id, text: `${id}` }));
    const store = inApp(() => new SignalStore({ rows }));
    const [ofArray, ofRow] = [jasmine.createSpy(), jasmine.createSpy()];
    const array = new FormArray<FormGroup>([], ofArray);
    bindForm(store.slice('rows'), array, {
      createRow: () => new FormGroup({ text: new FormControl('') }, ofRow),
    });
    ofRow.calls.reset();
    store.set('rows', [...rows].reverse());
    expect([array.value[0].text, ofRow.calls.count()]).toEqual(['499', 0]);
    array.at(1).controls['text'].setValue('typed');
    expect([store.snapshot().rows[1], ofRow.calls.count()]).toEqual([
      { id: 498, text: 'typed' },
      1,
    ]);
    store.set('rows', []);
    expect(ofArray.calls.count()).toBeLessThan(10);
  });

  for (const byIndex of [false, true]) {
    it(`keeps each input on its row, in a template that tracks by ${byIndex ? 'index' : 'control'}`, async () => {
      startApp();
      const store = inApp(() => new SignalStore({ rows: ROWS }));
      const [list, form] = [new EntityStore(store.slice('rows')), createForm()];
      const fixture = TestBed.createComponent(Rows);
      bindForm(store, form, { createRow, injector: fixture.componentRef.injector });
      fixture.componentRef.setInput('form', form);
      fixture.componentRef.setInput('byIndex', byIndex);
      fixture.autoDetectChanges();
      await fixture.whenStable();
      list.remove(1);
      list.move(3, 0);
      list.add({ id: 4, text: '4:' }, { at: 1 });
      await fixture.whenStable();
      for (const box of fixture.nativeElement.querySelectorAll('input')) {
        box.value += 'typed';
        box.dispatchEvent(new Event('input'));
      }
      expect(list.snapshot()).toEqual([3, 4, 2].map((id) => ({ id, text: `${id}:typed` })));
    });
  }

  const KINDS = [
    'type',
    'type',
    'wait',
    'add',
    'remove',
    'move',
    'undo',
    'touch',
    'disable',
  ] as const;
  const STEP = fc.record({
    kind: fc.constantFrom(...KINDS, 'note'),
    elsewhere: fc.boolean(),
    row: fc.nat(9),
    index: fc.nat(5),
  });

  it(
    'loses no typing, gives none to another row, and keeps the state of each field with its row',
    () =>
      simulate(
        fc.tuple(fc.boolean(), fc.array(STEP, { maxLength: 25, size: 'max' })),
        async ([debounced, steps]) => {
          const errors = startApp();
          const storage = memoryStorage();
          const [here, there] = [0, 1].map(() =>
            inApp(
              () =>
                new SignalStore({ rows: ROWS }, { name: 'rows', persist: { storage, sync: true } }),
            ),
          );
          const [list, otherTab] = [here, there].map(
            (store) => new EntityStore(store.slice('rows')),
          );
          const history = undoHistory(here);
          const form = createForm();
          const binding = inApp(() =>
            bindForm(here, form, { createRow, debounce: debounced ? 3_600_000 : undefined }),
          );
          // Hiding the page ends the wait, without a clock.
          const wait = () => dispatchEvent(new Event('visibilitychange'));
          const typed = new Map<number, string>();
          const flags = new Map<number, string>();
          const flagsOf = ({ touched, disabled }: FormGroup) => `${touched} ${disabled}`;

          for (const [at, { kind, elsewhere, row, index }] of steps.entries()) {
            const { id } = list.snapshot()[row % list.count()] ?? { id: 0 };
            const control = form.controls.rows.controls[row % list.count()];
            const writer = elsewhere ? otherTab : list;
            if (kind === 'type' && control) {
              control.patchValue({ text: `${id}:${at}` });
              typed.set(id, `${id}:${at}`);
            } else if (kind === 'touch' || kind === 'disable') {
              if (kind === 'touch') control?.markAsTouched();
              else if (list.count() > 1) control.disable();
              if (control) flags.set(id, flagsOf(control));
            } else if (kind === 'undo') {
              const before = list.snapshot();
              history.undo();
              // An undo of the same field is newer than the typing, and replaces it.
              for (const { id, text } of before) {
                if (list.item(id)()?.text !== text) typed.delete(id);
              }
            } else if (kind === 'wait') wait();
            else if (kind === 'add') {
              writer.add({ id: 100 + at, text: `${100 + at}:` }, { at: index });
            } else if (kind === 'remove') writer.remove(id);
            else if (kind === 'move') writer.move(id, index);
            else writer.update(id, { note: at });
            for (const store of [here, there, here]) await persistenceOf(store).flush();

            for (const known of [typed, flags]) {
              for (const id of known.keys()) if (!list.item(id)()) known.delete(id);
            }
            const { controls } = form.controls.rows;
            if (controls.length !== list.count()) throw new Error('The form has other rows');
            list.snapshot().forEach(({ id, text }, at) => {
              const shown = controls[at].getRawValue().text;
              if (
                !text.startsWith(`${id}:`) ||
                shown !== (typed.get(id) ?? shown) ||
                !shown?.startsWith(`${id}:`)
              ) {
                throw new Error(`Row ${id} has ${text} and shows ${shown}`);
              }
              if (!flags.has(id)) flags.set(id, `false ${controls[at].disabled}`);
              if (flagsOf(controls[at]) !== flags.get(id)) {
                throw new Error(`Row ${id} has other flags`);
              }
            });
          }
          binding.disconnect();
          tick();
          for (const [id, text] of typed) {
            if (list.item(id)()?.text !== text) throw new Error(`${text} is lost`);
          }
          if (errors.length) throw errors[0];
        },
      ),
    SIMULATION_TIMEOUT,
  );
});
