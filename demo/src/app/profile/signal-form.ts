import { ChangeDetectionStrategy, Component, ElementRef, inject } from '@angular/core';
import { applyEach, form, FormField, SchemaPath, validate } from '@angular/forms/signals';
import { Field } from './field';
import { ProfileStore } from './profile-store';
import { nameProblem, textProblem } from './rules';

function check(path: SchemaPath<string>, problemWith: (text: string) => string | undefined): void {
  validate(path, ({ value }) => {
    const message = problemWith(value());
    return message ? { kind: 'text', message } : undefined;
  });
}

/** The profile through Signal Forms: the draft is the form's model. */
@Component({
  selector: 'app-signal-form',
  imports: [Field, FormField],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'card stack', role: 'group', 'aria-label': 'Signal Forms' },
  template: `
    <h2>Signal Forms</h2>
    <app-field label="Name" [problem]="fields.name().errors().at(0)?.message"
      ><input [formField]="fields.name"
    /></app-field>
    <app-field label="City" [problem]="fields.address.city().errors().at(0)?.message"
      ><input [formField]="fields.address.city"
    /></app-field>
    @for (skill of fields.skills; track skill) {
      <app-field label="Skill {{ $index + 1 }}" [problem]="skill.title().errors().at(0)?.message"
        ><input [formField]="skill.title"
      /></app-field>
    }
  `,
})
export class SignalForm {
  protected readonly fields = form(inject(ProfileStore).draft, ({ name, address, skills }) => {
    check(name, nameProblem);
    check(address.city, textProblem);
    applyEach(skills, ({ title }) => check(title, textProblem));
  });

  constructor() {
    // An input that is removed while it has the focus would mark its field as touched, which throws NG01904
    // since the row is gone. This form does not use `touched`.
    const host = inject<ElementRef<Element>>(ElementRef).nativeElement;
    host.addEventListener('blur', (event) => event.stopPropagation(), { capture: true });
  }
}
