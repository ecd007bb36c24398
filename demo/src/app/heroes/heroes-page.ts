import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { FormsModule } from '@angular/forms';
import { RouterOutlet } from '@angular/router';
import { QueryClient } from '@tanstack/query-core';
import { filter, skip } from 'rxjs';
import { ChangeLog } from '../changes/change-log';
import { SaveStatus } from '../shared/save-status';
import { HeroesStore } from './heroes-store';
import { Network } from './network';
import { UnsentChanges } from './unsent-changes';

/** The frame around the list and the detail view, with the connection's switches. */
@Component({
  selector: 'app-heroes-page',
  imports: [ChangeLog, FormsModule, RouterOutlet, SaveStatus, UnsentChanges],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  templateUrl: './heroes-page.html',
  styles: 'router-outlet { display: none; }',
})
export class HeroesPage {
  protected readonly store = inject(HeroesStore);
  protected readonly network = inject(Network);

  constructor() {
    const client = inject(QueryClient);
    // With a real connection, the browser's `online` event does this.
    this.network
      .select$(({ offline, failing }) => !offline && !failing)
      .pipe(skip(1), filter(Boolean), takeUntilDestroyed())
      .subscribe(() => {
        this.store.outbox.retry();
        void client.invalidateQueries();
      });
  }
}
