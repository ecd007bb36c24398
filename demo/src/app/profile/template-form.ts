import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { EntityStore } from 'ngx-signal-store';
import { Field } from './field';
import { ProfileStore } from './profile-store';
import { nameProblem, textProblem } from './rules';

/** The profile through `ngModel`: each field is a slice. */
@Component({
  selector: 'app-template-form',
  imports: [Field, FormsModule],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'card stack', role: 'group', 'aria-label': 'Template-driven' },
  template: `
    <h2>Template-driven</h2>
    <app-field label="Name" [problem]="nameProblem(name())"><input [(ngModel)]="name" /></app-field>
    <app-field label="City" [problem]="textProblem(city())"><input [(ngModel)]="city" /></app-field>
    @for (skill of skills.state(); track skill.id) {
      <app-field label="Skill {{ $index + 1 }}" [problem]="textProblem(skill.title)">
        <input
          [ngModel]="skill.title"
          (ngModelChange)="skills.update(skill.id, { title: $event })"
        />
      </app-field>
    }
  `,
})
export class TemplateForm {
  readonly #draft = inject(ProfileStore).draft;
  protected readonly name = this.#draft.slice('name');
  protected readonly city = this.#draft.slice('address', 'city');
  protected readonly skills = new EntityStore(this.#draft.slice('skills'));
  protected readonly nameProblem = nameProblem;
  protected readonly textProblem = textProblem;
}
