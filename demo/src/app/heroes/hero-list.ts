import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { SignalStore } from 'ngx-signal-store';
import { bindQueryParams } from 'ngx-signal-store/router';
import { PAGE_SIZE } from './backend';
import { HeroRow } from './hero-row';
import { HeroesStore } from './heroes-store';

/** A paged, searchable list. The search and the page are in the URL. */
@Component({
  selector: 'app-hero-list',
  imports: [FormsModule, HeroRow],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  template: `
    <div class="row">
      <input
        class="grow"
        type="search"
        aria-label="Search"
        placeholder="Search"
        [ngModel]="params.state().q"
        (ngModelChange)="params.setState({ q: $event, page: 1 })"
      />
      <button type="button" (click)="list.reload()">Refresh</button>
    </div>
    <ul aria-label="Heroes">
      @for (hero of heroes(); track hero.id) {
        <li><app-hero-row [hero]="hero" /></li>
      }
    </ul>
    <div class="row">
      <p class="grow muted" role="status">{{ summary() }}</p>
      <button type="button" [disabled]="page() <= 1" (click)="page.set(page() - 1)">
        Previous
      </button>
      <button type="button" [disabled]="page() >= pages()" (click)="page.set(page() + 1)">
        Next
      </button>
    </div>
    <form class="row" (ngSubmit)="add(box)">
      <input #box class="grow" aria-label="New hero" placeholder="New hero" />
      <button type="submit" class="primary">Add</button>
    </form>
  `,
  styles: 'li + li { margin-top: 0.5rem; }',
})
export class HeroList {
  readonly #store = inject(HeroesStore);
  protected readonly params = new SignalStore({ q: '', page: 1 }, { name: 'hero search' });
  protected readonly page = this.params.slice('page');
  protected readonly list = this.#store.list(this.params.state);

  protected readonly heroes = computed(() => [...this.#store.drafts.rows(), ...this.list.rows()]);
  readonly #total = computed(() => (this.list.hasValue() ? this.list.value().total : 0));
  protected readonly pages = computed(() => Math.max(1, Math.ceil(this.#total() / PAGE_SIZE)));
  protected readonly summary = computed(() => {
    if (this.list.isLoading()) return 'Loading…';
    if (this.list.error()) return 'Loading failed. Try Refresh.';
    return `${this.#total()} found, page ${this.page()} of ${this.pages()}`;
  });

  constructor() {
    bindQueryParams(this.params, { q: 'string', page: 'number' }, { history: 'replace' });
  }

  protected add(box: HTMLInputElement): void {
    if (box.value.trim()) this.#store.create(box.value.trim());
    box.value = '';
  }
}
