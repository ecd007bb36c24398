import { ChangeDetectionStrategy, Component, inject, input, numberAttribute } from '@angular/core';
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
    <a routerLink="/heroes">All heroes</a>
    @if (hero(); as hero) {
      <h2>{{ hero.name }}</h2>
      <p class="muted">Power: {{ hero.power }}</p>
      <app-hero-row [hero]="hero" [linked]="false" />
    } @else {
      <p class="muted" role="status">
        {{ query.isLoading() ? 'Loading…' : 'This hero was not found.' }}
      </p>
    }
  `,
})
export class HeroDetail {
  readonly id = input.required({ transform: numberAttribute });
  readonly #store = inject(HeroesStore);
  protected readonly query = this.#store.detail(this.id);
  protected readonly hero = this.#store.heroes.item(this.id);
}
