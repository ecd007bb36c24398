import { ChangeDetectionStrategy, Component, model } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { FormControl, FormsModule, ReactiveFormsModule } from '@angular/forms';
import { form, FormField } from '@angular/forms/signals';
import { SignalStore, undoHistory } from 'ngx-signal-store';
import { bindForm } from 'ngx-signal-store/forms';
import { collect, sleep, startApp } from '../../spec-support/app';
import { useFakeExtension } from '../../spec-support/extension';
import { open } from '../../spec-support/persisted';
import { useEmptyStorage } from '../../spec-support/storage';

const initial = () => ({ rows: [{ text: 'a' }, { text: 'z' }] });

@Component({
  selector: 'app-text',
  template: '<input #box [value]="text()" (input)="text.set(box.value)" />',
})
class Text {
  readonly text = model('');
}

@Component({
  imports: [FormsModule, ReactiveFormsModule, FormField, Text],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <input [(ngModel)]="text" />
    <app-text [(text)]="text" />
    <input [formField]="fields[0].text" />
    <input [formControl]="control" />
    <input [formControl]="onBlur" />
  `,
})
class Host {
  readonly store = new SignalStore(initial(), { name: 'demo', persist: true });
  readonly history = undoHistory(this.store);
  readonly text = this.store.slice('rows', 0, 'text');
  readonly fields = form(this.store.slice('rows'));
  readonly control = new FormControl('');
  readonly onBlur = new FormControl('', { updateOn: 'blur' });
  readonly bindings = [bindForm(this.text, this.control), bindForm(this.text, this.onBlur)];
}

describe('a slice in templates', () => {
  const install = useFakeExtension();
  useEmptyStorage();

  async function render() {
    startApp();
    const monitor = install();
    const fixture = TestBed.createComponent(Host);
    fixture.autoDetectChanges();
    await monitor.connected();
    const inputs: HTMLInputElement[] = [...fixture.nativeElement.querySelectorAll('input')];
    const shown = async () => (
      await sleep(),
      await fixture.whenStable(),
      await sleep(),
      [...new Set(inputs.map(({ value }) => value))]
    );
    const type = (at: number, text: string) =>
      Object.assign(inputs[at], { value: text }).dispatchEvent(new Event('input'));
    return {
      ...fixture.componentInstance,
      monitor,
      inputs,
      shown,
      type,
      changes: collect(fixture.componentInstance.store.changes$),
    };
  }

  for (const [at, kind] of ['ngModel', 'model()', 'Signal Forms', 'a reactive control'].entries()) {
    it(`takes typing through ${kind} as one write, which the others show`, async () => {
      const { type, shown, changes, inputs } = await render();
      type(at, 'typed');
      inputs[at].setSelectionRange(2, 2);
      expect([await shown(), changes.length, inputs[at].selectionStart]).toEqual([['typed'], 1, 2]);
    });
  }

  it('respects updateOn', async () => {
    const { type, text, inputs } = await render();
    type(4, 'typed');
    expect(text()).toBe('a');
    inputs[4].dispatchEvent(new Event('blur'));
    expect(text()).toBe('typed');
  });

  it('shows an undo, a jump and a change from another tab, and echoes none', async () => {
    const { type, shown, changes, history, monitor } = await render();
    const otherTab = open(initial());
    type(2, 'typed');
    const seen = [await shown()];
    for (const change of [
      history.undo,
      () => otherTab.slice('rows', 0, 'text').set('far'),
      () => monitor.press('JUMP_TO_ACTION', { actionId: 1 }),
    ]) {
      change();
      seen.push(await shown());
    }
    expect([seen.flat(), changes.map(({ origin }) => origin)]).toEqual([
      ['typed', 'a', 'far', 'typed'],
      ['local', 'history', 'storage', 'devtools'],
    ]);
  });
});
