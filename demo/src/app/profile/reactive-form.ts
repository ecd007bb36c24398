import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { FormArray, FormControl, FormGroup, ReactiveFormsModule } from '@angular/forms';
import { bindForm } from 'ngx-signal-store/forms';
import { Field } from './field';
import { ProfileStore } from './profile-store';
import { nameProblem, textProblem } from './rules';

function text(problemWith: (text: string) => string | undefined): FormControl<string> {
  const validators = ({ value }: { value: string }): object | null => {
    const problem = problemWith(value);
    return problem ? { problem } : null;
  };
  return new FormControl('', { nonNullable: true, validators });
}

/** The profile through a reactive form and `bindForm`. */
@Component({
  selector: 'app-reactive-form',
  imports: [Field, ReactiveFormsModule],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'card stack', role: 'group', 'aria-label': 'Reactive' },
  template: `
    <h2>Reactive</h2>
    @let name = form.controls.name;
    @let city = form.controls.address.controls.city;
    <app-field label="Name" [problem]="name.getError('problem')"
      ><input [formControl]="name"
    /></app-field>
    <app-field label="City" [problem]="city.getError('problem')"
      ><input [formControl]="city"
    /></app-field>
    @for (skill of form.controls.skills.controls; track skill) {
      <app-field
        label="Skill {{ $index + 1 }}"
        [problem]="skill.controls.title.getError('problem')"
      >
        <input [formControl]="skill.controls.title" />
      </app-field>
    }
  `,
})
export class ReactiveForm {
  protected readonly form = new FormGroup({
    name: text(nameProblem),
    address: new FormGroup({ city: text(textProblem) }),
    skills: new FormArray<FormGroup<{ title: FormControl<string> }>>([]),
  });

  constructor() {
    bindForm(inject(ProfileStore).draft, this.form, {
      createRow: () => new FormGroup({ title: text(textProblem) }),
    });
  }
}
