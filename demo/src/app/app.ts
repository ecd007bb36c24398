import { ChangeDetectionStrategy, Component, DOCUMENT, effect, inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { RouterLink, RouterLinkActive, RouterOutlet } from '@angular/router';
import { StoreRegistry } from 'ngx-signal-store';
import { scan } from 'rxjs';
import { deleteOfflineCopy } from './board/offline-copy';
import { HeroesStore } from './heroes/heroes-store';
import { routes } from './routes';
import { KeepFocus } from './shared/keep-focus';
import { ThemeStore } from './theme/theme-store';

/** The frame around every page. */
@Component({
  selector: 'app-root',
  imports: [KeepFocus, RouterLink, RouterLinkActive, RouterOutlet],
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
    <main appKeepFocus>
      <!-- A logout creates the page anew, since half-typed text is in no store. -->
      @for (session of sessions(); track session) {
        <router-outlet />
      }
    </main>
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
  protected readonly sessions = toSignal(
    this.#registry.loggedOut$.pipe(scan(([last]) => [last + 1], [0])),
    { initialValue: [0] },
  );
  /** Injected here, so that unsent changes are sent whichever page is open. */
  readonly #outbox = inject(HeroesStore).outbox;

  constructor() {
    const theme = inject(ThemeStore).state;
    const { dataset } = inject(DOCUMENT).documentElement;
    effect(() => (dataset['theme'] = theme()));
  }

  protected async logOut(): Promise<void> {
    const count = this.#outbox.waiting().length + this.#outbox.rejected().length;
    const question = `Changes to heroes that the server does not have: ${count}. Log out and lose them?`;
    if (count && !confirm(question)) return;
    // This comes first, because each tab's new board opens the database again.
    await deleteOfflineCopy();
    await this.#registry.restartAll({ allTabs: true });
  }
}
