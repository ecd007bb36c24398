import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { ProfileStore } from './profile-store';

/** The profile through `[(ngModel)]`: each field is a slice. */
@Component({
  selector: 'app-template-form',
  imports: [FormsModule],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'card stack', role: 'group', 'aria-label': 'Template-driven' },
  template: `
    <h2>Template-driven</h2>
    <label class="field">Name <input [(ngModel)]="name" /></label>
    <label class="field">City <input [(ngModel)]="city" /></label>
    @for (skill of skills(); track $index) {
      <label class="field">Skill {{ $index + 1 }} <input [(ngModel)]="skill.title" /></label>
    }
  `,
})
export class TemplateForm {
  readonly #store = inject(ProfileStore);
  protected readonly name = this.#store.profile.slice('name');
  protected readonly city = this.#store.profile.slice('address', 'city');
  protected readonly skills = computed(() =>
    Array.from({ length: this.#store.skills.length() }, (_, at) => ({
      title: this.#store.profile.slice('skills', at, 'title'),
    })),
  );
}
