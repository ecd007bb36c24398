import { HttpErrorResponse } from '@angular/common/http';
import {
  ChangeDetectionStrategy,
  Component,
  computed,
  inject,
  input,
  numberAttribute,
} from '@angular/core';
import { RouterLink } from '@angular/router';
import { HeroRow } from './hero-row';
import { HeroesStore } from './heroes-store';

/** One hero. If a list has brought the row already, it shows before its own request has ended. */
@Component({
  selector: 'app-hero-detail',
  imports: [HeroRow, RouterLink],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  template: `
    <a routerLink="/heroes" queryParamsHandling="preserve">All heroes</a>
    @if (hero(); as hero) {
      <h2>{{ hero.name }}</h2>
      <p class="muted">Power: {{ hero.power }}</p>
      <app-hero-row [hero]="hero" [linked]="false" />
    } @else {
      <p class="muted" role="status">{{ absence() }}</p>
    }
  `,
})
export class HeroDetail {
  readonly id = input.required({ transform: numberAttribute });
  readonly #store = inject(HeroesStore);
  protected readonly query = this.#store.detail(this.id);
  protected readonly hero = this.#store.heroes.item(this.id);
  protected readonly absence = computed(() => {
    if (this.query.isLoading()) return 'Loading…';
    const { status = 404 } = (this.query.error() ?? {}) as Partial<HttpErrorResponse>;
    if (status === 404) return 'This hero was not found.';
    return status
      ? 'The server failed, so this hero could not be loaded.'
      : 'There is no connection, and this hero has not been loaded before.';
  });
}
