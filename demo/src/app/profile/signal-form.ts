import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { form, FormField } from '@angular/forms/signals';
import { ProfileStore } from './profile-store';

/** The profile through Signal Forms: the slice is the form's model. */
@Component({
  selector: 'app-signal-form',
  imports: [FormField],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'card stack', role: 'group', 'aria-label': 'Signal Forms' },
  template: `
    <h2>Signal Forms</h2>
    <label class="field">Name <input [formField]="fields.name" /></label>
    <label class="field">City <input [formField]="fields.address.city" /></label>
    @for (skill of fields.skills; track skill) {
      <label class="field">Skill {{ $index + 1 }} <input [formField]="skill.title" /></label>
    }
  `,
})
export class SignalForm {
  protected readonly fields = form(inject(ProfileStore).profile);
}
