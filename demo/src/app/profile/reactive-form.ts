import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import {
  FormControl,
  FormGroup,
  NonNullableFormBuilder,
  ReactiveFormsModule,
} from '@angular/forms';
import { bindForm } from 'ngx-signal-store/forms';
import { ProfileStore } from './profile-store';

/** The profile through a reactive form and `bindForm`. */
@Component({
  selector: 'app-reactive-form',
  imports: [ReactiveFormsModule],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'card stack', role: 'group', 'aria-label': 'Reactive' },
  template: `
    <h2>Reactive</h2>
    <label class="field">Name <input [formControl]="form.controls.name" /></label>
    <label class="field">City <input [formControl]="form.controls.address.controls.city" /></label>
    @for (skill of form.controls.skills.controls; track skill) {
      <label class="field"
        >Skill {{ $index + 1 }} <input [formControl]="skill.controls.title"
      /></label>
    }
  `,
})
export class ReactiveForm {
  readonly #build = inject(NonNullableFormBuilder);
  protected readonly form = this.#build.group({
    name: '',
    address: this.#build.group({ city: '' }),
    skills: this.#build.array<FormGroup<{ title: FormControl<string> }>>([]),
  });

  constructor() {
    bindForm(inject(ProfileStore).profile, this.form, {
      createRow: () => this.#build.group({ title: '' }),
    });
  }
}
