import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { OutboxCall } from 'ngx-signal-store/offline';
import { Hero, HeroesStore } from './heroes-store';

/** How many changes wait, and which of them the server has refused. */
@Component({
  selector: 'app-unsent-changes',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'card stack' },
  template: `
    <h2>Your changes</h2>
    <p aria-live="polite">{{ summary() }}</p>
    <ul
      class="stack"
      aria-label="Rejected changes"
      aria-live="polite"
      [hidden]="!outbox.rejected().length"
    >
      @for (call of outbox.rejected(); track call.id) {
        @let title = titleOf(call);
        <li class="row wrap">
          <span class="grow"
            >{{ title }}<br /><small class="bad">{{ causeOf(call) }}</small></span
          >
          <button
            type="button"
            [attr.aria-label]="'Retry: ' + title"
            (click)="outbox.retry(call.id)"
          >
            Retry
          </button>
          <button
            type="button"
            [attr.aria-label]="'Discard: ' + title"
            (click)="outbox.discard(call.id)"
          >
            Discard
          </button>
        </li>
      }
    </ul>
  `,
  styles: `
    [hidden] {
      display: none;
    }
    span {
      flex-basis: 10rem;
      overflow-wrap: anywhere;
    }
  `,
})
export class UnsentChanges {
  readonly #store = inject(HeroesStore);
  protected readonly outbox = this.#store.outbox;

  protected readonly summary = computed(() => {
    const waiting = this.outbox.waiting();
    if (!waiting.length) return 'No unsent changes.';
    const count = waiting.length === 1 ? '1 unsent change.' : `${waiting.length} unsent changes.`;
    return waiting[0].error ? `${count} ${this.causeOf(waiting[0])}` : count;
  });

  protected titleOf({ task, arg }: OutboxCall): string {
    const { id, name } = arg as Hero;
    if (task === 'rename') {
      return `Rename ${this.#store.heroes.item(id)()?.name ?? 'a hero'} to ${name}`;
    }
    return `${task === 'create' ? 'Add' : 'Delete'} ${name}`;
  }

  protected causeOf({ error }: OutboxCall): string {
    if (!error?.status) return 'There is no connection.';
    return (
      (error.body as { message?: string } | undefined)?.message ??
      `The server answered ${error.status}.`
    );
  }
}
