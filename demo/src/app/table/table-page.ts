import { DecimalPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, computed, inject, signal } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { FormsModule } from '@angular/forms';
import { animationFrames, pairwise } from 'rxjs';
import { Meter } from './meter';
import { QuoteRow } from './quote-row';
import { QuotesStore, ROWS } from './quotes-store';

/** The browser lays out and paints only the groups of rows that are in view. */
const GROUP = 100;

/** 10,000 rendered rows under a stream of updates. */
@Component({
  selector: 'app-table-page',
  imports: [DecimalPipe, FormsModule, QuoteRow],
  providers: [Meter, QuotesStore],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  template: `
    <div>
      <h1>Live table</h1>
      <p class="muted">All 10,000 rows are rendered. Each write redraws one.</p>
    </div>
    <div class="card row wrap controls">
      <label class="field grow">
        Rate: {{ rate() | number }} a second
        <input type="range" min="0" max="5000" step="100" [(ngModel)]="rate" />
      </label>
      <p>
        <b data-testid="writes">{{ meter.perSecond().writes | number: '1.0-0' }}</b> writes a second
      </p>
      <p>
        <b data-testid="renders">{{ meter.perSecond().renders | number: '1.0-0' }}</b> rows redrawn
        a second
      </p>
    </div>
    <div class="card table" role="table" aria-label="Quotes" tabindex="0">
      <div role="row" class="head">
        <span role="columnheader">Symbol</span>
        <span role="columnheader">Price</span>
        <span role="columnheader">Change</span>
      </div>
      @for (group of groups(); track $index) {
        <div role="rowgroup">
          @for (id of group; track id) {
            <app-quote-row [quoteId]="id" />
          }
        </div>
      }
    </div>
  `,
  styles: `
    .controls {
      gap: 1rem 2rem;
    }
    label {
      min-width: 14rem;
    }
    b {
      display: block;
      color: var(--accent);
      font-size: 1.5rem;
    }
    .table {
      height: 60vh;
      padding-block: 0;
      overflow: auto;
    }
    [role='rowgroup'] {
      content-visibility: auto;
      contain-intrinsic-size: auto 200rem;
    }
    [role='row'] {
      display: grid;
      grid-template-columns: repeat(3, 1fr);
      height: 2rem;
      align-items: center;
      border-bottom: 1px solid var(--line);
    }
    .head {
      position: sticky;
      z-index: 1;
      top: 0;
      height: 2.75rem;
      background: var(--card);
      font-weight: 600;
    }
  `,
})
export class TablePage {
  protected readonly rate = signal(1000);
  protected readonly meter = inject(Meter);
  readonly #quotes = inject(QuotesStore);

  protected readonly groups = computed(() =>
    Array.from({ length: ROWS / GROUP }, (_, at) =>
      this.#quotes.ids().slice(at * GROUP, (at + 1) * GROUP),
    ),
  );

  constructor() {
    let due = 0;
    animationFrames()
      .pipe(pairwise(), takeUntilDestroyed())
      .subscribe(([before, now]) => {
        // A slow machine, or a hidden tab, drops writes rather than piling them up.
        due += (this.rate() * Math.min(100, now.elapsed - before.elapsed)) / 1000;
        for (; due >= 1; due--, this.meter.writes++) {
          // Squaring favours the first rows, which are the ones in view.
          this.#quotes.trade(
            Math.floor(Math.random() ** 2 * ROWS),
            Math.ceil(Math.random() * 50) * (Math.random() < 0.5 ? -1 : 1),
          );
        }
      });
  }
}
