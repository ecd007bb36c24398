import { ChangeDetectionStrategy, Component, computed, inject, input } from '@angular/core';
import { RouterLink } from '@angular/router';
import { RemoveButton } from '../shared/remove-button';
import { Hero, HeroesStore } from './heroes-store';

/** One hero's name, with a mark while a change to it is unsent. */
@Component({
  selector: 'app-hero-row',
  imports: [RemoveButton, RouterLink],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row' },
  template: `
    @let id = hero().id;
    <input
      #name
      class="grow"
      [attr.aria-label]="isDraft() ? 'Name of a new hero' : 'Name of hero ' + id"
      [value]="hero().name"
      (change)="rename(name)"
    />
    @if (store.unsent().has(id)) {
      <small role="img" [attr.aria-label]="'Unsent: ' + hero().name">Unsent</small>
    }
    @if (!isDraft()) {
      <a
        [routerLink]="['/heroes', id]"
        queryParamsHandling="preserve"
        [attr.aria-label]="'Open ' + hero().name"
        >Open</a
      >
    }
    <button
      type="button"
      [attr.aria-label]="'Delete ' + hero().name"
      (appRemove)="exists() && store.delete(hero())"
    >
      ×
    </button>
  `,
  styles: `
    small {
      padding: 0.125rem 0.5rem;
      border-radius: 1rem;
      background: var(--tint);
      color: var(--accent);
    }
  `,
})
export class HeroRow {
  readonly hero = input.required<Hero>();
  protected readonly store = inject(HeroesStore);
  protected readonly isDraft = computed(() => typeof this.hero().id === 'string');

  /** A row that has gone can still get a second click, and its box reports unfinished text as it is removed. */
  protected exists(): boolean {
    return !!this.store.heroes.item(this.hero().id)();
  }

  protected rename(box: HTMLInputElement): void {
    if (!this.exists()) return;
    const name = box.value.trim();
    if (name) void this.store.rename({ id: this.hero().id, name });
    else box.value = this.hero().name;
  }
}
