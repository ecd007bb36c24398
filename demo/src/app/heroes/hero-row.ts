import { ChangeDetectionStrategy, Component, computed, inject, input } from '@angular/core';
import { RouterLink } from '@angular/router';
import { Hero } from './backend';
import { HeroesStore } from './heroes-store';

/** One hero's name, with a spinner while an edit of it is under way. */
@Component({
  selector: 'app-hero-row',
  imports: [RouterLink],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row' },
  template: `
    @let id = hero().id;
    <input
      #name
      class="grow"
      [attr.aria-label]="'Name of hero ' + id"
      [value]="hero().name"
      [disabled]="isDraft()"
      (change)="rename(name)"
    />
    <span class="status">
      @if (isDraft() || saving()) {
        <span class="spinner" role="img" [attr.aria-label]="'Saving ' + hero().name"></span>
      }
    </span>
    @if (!isDraft()) {
      @if (linked()) {
        <a [routerLink]="['/heroes', id]" [attr.aria-label]="'Open ' + hero().name">Open</a>
      }
      <button
        type="button"
        [attr.aria-label]="'Delete ' + hero().name"
        (click)="store.edit({ id })"
      >
        ×
      </button>
    }
  `,
  styles: `
    .status {
      display: grid;
      width: 1.125rem;
      height: 1.125rem;
    }
    .spinner {
      border: 2px solid var(--line);
      border-top-color: var(--accent);
      border-radius: 50%;
      animation: spin 0.8s linear infinite;
    }
    @keyframes spin {
      to {
        rotate: 1turn;
      }
    }
  `,
})
export class HeroRow {
  readonly hero = input.required<Hero>();
  readonly linked = input(true);
  protected readonly store = inject(HeroesStore);
  protected readonly isDraft = computed(() => this.hero().id < 0);
  protected readonly saving = this.store.edit.forKey(computed(() => this.hero().id)).pending;

  protected rename(box: HTMLInputElement): void {
    const name = box.value.trim();
    if (name) void this.store.edit({ id: this.hero().id, name });
    else box.value = this.hero().name;
  }
}
