import { ChangeDetectionStrategy, Component, DOCUMENT, effect, inject } from '@angular/core';
import { RouterLink, RouterLinkActive, RouterOutlet } from '@angular/router';
import { StoreRegistry } from 'ngx-signal-store';
import { HeroesStore } from './heroes/heroes-store';
import { routes } from './routes';
import { ThemeStore } from './theme/theme-store';

/** The frame around every page. */
@Component({
  selector: 'app-root',
  imports: [RouterLink, RouterLinkActive, RouterOutlet],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <header class="row wrap">
      <strong>ngx-signal-store</strong>
      <nav class="row wrap" aria-label="Pages">
        @for (page of pages; track page.path) {
          <a [routerLink]="page.path" routerLinkActive ariaCurrentWhenActive="page">{{
            page.title
          }}</a>
        }
      </nav>
      <button type="button" (click)="logOut()">Log out</button>
    </header>
    <main><router-outlet /></main>
  `,
  styles: `
    :host {
      display: block;
      max-width: 68rem;
      margin: auto;
      padding: 1rem;
    }
    header {
      justify-content: space-between;
      gap: 0.75rem 1.5rem;
      margin-bottom: 1.75rem;
    }
    strong {
      color: var(--accent);
      font-size: 1.1rem;
    }
    nav {
      flex: 1;
      gap: 0.125rem;
    }
    a {
      padding: 0.375rem 0.625rem;
      border-radius: 0.5rem;
      color: var(--muted);
      text-decoration: none;
    }
    a:hover,
    a[aria-current] {
      background: var(--tint);
      color: var(--text);
    }
    @media (max-width: 44rem) {
      nav {
        flex-basis: 100%;
        justify-content: space-between;
        order: 1;
        gap: 0;
        font-size: 0.875rem;
      }
      a {
        padding-inline: 0.3rem;
      }
    }
  `,
})
export class App {
  protected readonly pages = routes.filter((route) => route.title);
  readonly #registry = inject(StoreRegistry);
  /** Injected here, so that unsent changes are sent whichever page is open. */
  readonly #outbox = inject(HeroesStore).outbox;

  constructor() {
    const theme = inject(ThemeStore).state;
    const { dataset } = inject(DOCUMENT).documentElement;
    effect(() => (dataset['theme'] = theme()));
  }

  protected logOut(): void {
    const count = this.#outbox.waiting().length + this.#outbox.rejected().length;
    const question = `Changes to heroes that the server does not have: ${count}. Log out and lose them?`;
    if (!count || confirm(question)) void this.#registry.restartAll();
  }
}
