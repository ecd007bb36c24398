import { ChangeDetectionStrategy, Component, input } from '@angular/core';
import { toObservable } from '@angular/core/rxjs-interop';
import { SignalStore, ValueStore } from 'ngx-signal-store';
import { switchMap } from 'rxjs';

interface LogState {
  entries: { id: number; label: string; origin: string }[];
}

/** The latest changes of a store, for visitors without the extension. A component that is a store. */
@Component({
  selector: 'app-change-log',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'card stack' },
  template: `
    <h2 id="changes">Latest changes</h2>
    <ol aria-labelledby="changes">
      @for (entry of entries(); track entry.id) {
        <li class="row">
          <code class="grow">{{ entry.label }}</code>
          <small class="muted">{{ entry.origin }}</small>
        </li>
      } @empty {
        <li class="muted">Nothing has changed yet.</li>
      }
    </ol>
  `,
})
export class ChangeLog extends SignalStore<LogState> {
  readonly store = input.required<Pick<ValueStore<unknown>, 'changes$'>>();
  protected readonly entries = this.select('entries');

  constructor() {
    super({ entries: [] }, { devtools: false });
    const changes$ = toObservable(this.store).pipe(switchMap((store) => store.changes$));
    this.connect('entries', changes$, ({ entries }, { store, method, action, origin }) => [
      { id: (entries[0]?.id ?? 0) + 1, label: `[${store}] ${method ?? action}`, origin },
      ...entries.slice(0, 5),
    ]);
  }
}
