import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { ChangeLog } from '../changes/change-log';
import { UndoButtons } from '../undo/undo-buttons';
import { ProfileStore } from './profile-store';
import { ReactiveForm } from './reactive-form';
import { SignalForm } from './signal-form';
import { TemplateForm } from './template-form';

/** One store, edited through all three kinds of Angular form. */
@Component({
  selector: 'app-profile-page',
  imports: [ChangeLog, ReactiveForm, SignalForm, TemplateForm, UndoButtons],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  template: `
    <div>
      <h1>Profile</h1>
      <p class="muted">Three kinds of form, one store. Type in any of them.</p>
    </div>
    <div class="row wrap">
      <app-undo-buttons [history]="store.history" />
      <button type="button" (click)="store.skills.push({ title: '' })">Add skill</button>
      <button type="button" [disabled]="!store.skills.length()" (click)="store.skills.pop()">
        Remove skill
      </button>
    </div>
    <div class="forms">
      <app-template-form />
      <app-reactive-form />
      <app-signal-form />
    </div>
    <app-change-log [store]="store" />
  `,
  styles:
    '.forms { display: grid; grid-template-columns: repeat(auto-fit, minmax(15rem, 1fr)); gap: 1rem; }',
})
export class ProfilePage {
  protected readonly store = inject(ProfileStore);
}
