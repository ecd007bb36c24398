import { ChangeDetectionStrategy, Component, computed, effect, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { SignalStore } from 'ngx-signal-store';
import { bindQueryParams } from 'ngx-signal-store/router';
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
      @for (hero of list.rows(); track hero.id) {
        <li><app-hero-row [hero]="hero" /></li>
      }
    </ul>
    <div class="row wrap">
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
  styles: 'li + li { margin-top: 0.5rem; } p { min-width: 10rem; }',
})
export class HeroList {
  readonly #store = inject(HeroesStore);
  protected readonly params = new SignalStore({ q: '', page: 1 }, { name: 'hero search' });
  protected readonly page = this.params.slice('page');
  /** The URL may hold any number. */
  readonly #request = this.params.select(({ q, page }) => ({
    q,
    page: Math.max(1, Math.floor(page)),
  }));
  protected readonly list = this.#store.list(this.#request);

  readonly #reply = computed(() => (this.list.hasValue() ? this.list.value() : undefined));
  protected readonly pages = computed(() => this.#reply()?.pages ?? 1);
  protected readonly summary = computed(() => {
    const reply = this.#reply();
    const found = reply && `${reply.total} found, page ${this.page()} of ${reply.pages}`;
    if (this.list.isLoading() && !this.list.isPaused()) return 'Loading…';
    if (this.list.status() === 'resolved' && !this.list.error()) return found;
    return this.list.updatedAt() ? `${found}, as last loaded` : 'This page could not be loaded.';
  });

  constructor() {
    bindQueryParams(this.params, { q: 'string', page: 'number' }, { history: 'replace' });
    // A page that does not exist gives way to the nearest that does.
    effect(() => {
      const last = this.list.status() === 'resolved' ? this.pages() : Infinity;
      this.page.set(Math.min(this.#request().page, last));
    });
  }

  protected add(box: HTMLInputElement): void {
    const name = box.value.trim();
    box.value = '';
    if (!name) return;
    void this.#store.create({ id: crypto.randomUUID(), name });
    // Go to where the new hero is listed.
    this.params.setState(({ q }) => ({
      q: name.toLowerCase().includes(q.toLowerCase()) ? q : '',
      page: 1,
    }));
  }
}
