import { TitleCasePipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { ChangeLog } from '../changes/change-log';
import { SaveStatus } from '../shared/save-status';
import { THEMES, ThemeStore } from '../theme/theme-store';
import { UndoButtons } from '../undo/undo-buttons';
import { ACCOUNTS, AccountStore } from './account-store';
import { ProfileStore } from './profile-store';
import { ReactiveForm } from './reactive-form';
import { SignalForm } from './signal-form';
import { TemplateForm } from './template-form';

/** One store, edited through all three kinds of Angular form. */
@Component({
  selector: 'app-profile-page',
  imports: [
    ChangeLog,
    ReactiveForm,
    SaveStatus,
    SignalForm,
    TemplateForm,
    TitleCasePipe,
    UndoButtons,
  ],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  template: `
    <div>
      <h1>Profile</h1>
      <p class="muted">
        Three kinds of form, one store. Type in any of them. Each account has its own saved profile.
        Logging out removes both, and keeps the theme.
      </p>
    </div>
    <app-save-status [store]="store" />
    <div class="row wrap choices">
      <div class="row" role="group" aria-label="Account">
        <span class="muted">Account</span>
        @for (name of accounts; track name) {
          <button
            type="button"
            [attr.aria-pressed]="account.state() === name"
            (click)="account.setState(name)"
          >
            {{ name | titlecase }}
          </button>
        }
      </div>
      <div class="row wrap" role="group" aria-label="Theme">
        <span class="muted">Theme</span>
        @for (name of themes; track name) {
          <button
            type="button"
            [attr.aria-pressed]="theme.state() === name"
            (click)="theme.setState(name)"
          >
            {{ name | titlecase }}
          </button>
        }
      </div>
    </div>
    <div class="row wrap">
      <app-undo-buttons [history]="store.history" />
      <button type="button" (click)="store.addSkill()">Add skill</button>
      <button type="button" [disabled]="!store.skills.count()" (click)="store.removeSkill()">
        Remove skill
      </button>
    </div>
    <p class="bad" role="status" [hidden]="!store.draft.dirty()">
      Your edits are saved once every field is valid.
    </p>
    <div class="forms">
      <app-template-form />
      <app-reactive-form />
      <app-signal-form />
    </div>
    <app-change-log [store]="store" />
  `,
  styles: `
    .forms {
      display: grid;
      grid-template-columns: repeat(auto-fit, minmax(15rem, 1fr));
      gap: 1rem;
      align-items: start;
    }
    .choices {
      column-gap: 2rem;
    }
  `,
})
export class ProfilePage {
  protected readonly store = inject(ProfileStore);
  protected readonly account = inject(AccountStore);
  protected readonly accounts = ACCOUNTS;
  protected readonly theme = inject(ThemeStore);
  protected readonly themes = THEMES;
}
