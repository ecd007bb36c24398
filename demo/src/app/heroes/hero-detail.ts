import { HttpErrorResponse } from '@angular/common/http';
import {
  ChangeDetectionStrategy,
  Component,
  computed,
  inject,
  input,
  numberAttribute,
} from '@angular/core';
import { FormsModule } from '@angular/forms';
import { RouterLink } from '@angular/router';
import { draftOf, SignalStore } from 'ngx-signal-store';
import { HeroesStore } from './heroes-store';

/** One hero, who is edited through a draft. If a list has brought the row already, it shows before its own request has ended. */
@Component({
  selector: 'app-hero-detail',
  imports: [FormsModule, RouterLink],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack', '(window:beforeunload)': 'warn($event)' },
  template: `
    <a routerLink="/heroes" queryParamsHandling="preserve">All heroes</a>
    @if (hero(); as hero) {
      <h2>{{ hero.name }}</h2>
      <p class="muted">Power: {{ hero.power }}</p>
    } @else {
      <p class="muted" role="status">{{ absence() }}</p>
    }
    @if (hero() || draft.dirty()) {
      <form class="stack" (ngSubmit)="save()">
        <label class="field"
          >Name <input name="name" autocomplete="off" [(ngModel)]="name"
        /></label>
        <p class="bad" role="alert" [hidden]="!problem()">{{ problem() }}</p>
        <div class="row">
          <button class="primary" [disabled]="!hero() || !name().trim()">Save</button>
          <button type="button" (click)="draft.discard()">Cancel</button>
        </div>
      </form>
    }
  `,
})
export class HeroDetail {
  readonly id = input.required({ transform: numberAttribute });
  readonly #store = inject(HeroesStore);
  protected readonly query = this.#store.detail(this.id);
  protected readonly hero = this.#store.heroes.item(this.id);
  protected readonly draft = draftOf(new SignalStore(this.hero));
  protected readonly name = this.draft.slice('name');
  protected readonly problem = computed(() => {
    if (!this.name().trim()) return 'A hero needs a name.';
    const theirs = this.draft.conflicts().length && this.hero()?.name;
    return theirs ? `This hero was renamed to ${theirs} meanwhile. Cancel keeps that name.` : '';
  });
  protected readonly absence = computed(() => {
    if (this.query.isLoading()) return 'Loading…';
    const { status = 404 } = (this.query.error() ?? {}) as Partial<HttpErrorResponse>;
    if (status === 404) return 'This hero was not found.';
    return status
      ? 'The server failed, so this hero could not be loaded.'
      : 'There is no connection, and this hero has not been loaded before.';
  });

  /** Whether the page may be left. The route's guard asks this. */
  confirmLeaving(): boolean {
    return !this.draft.dirty() || confirm('Leave without saving the new name?');
  }

  protected warn(event: BeforeUnloadEvent): void {
    if (this.draft.dirty()) event.preventDefault();
  }

  /** From here on the outbox keeps the edit, also if the server refuses it. */
  protected save(): void {
    if (this.draft.dirty()) void this.#store.rename({ id: this.id(), name: this.name().trim() });
    this.draft.discard();
  }
}
