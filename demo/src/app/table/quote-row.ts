import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject, input } from '@angular/core';
import { Meter } from './meter';
import { QuotesStore } from './quotes-store';

/** One row. It reads its own signal, so a write to another row does not redraw it. */
@Component({
  selector: 'app-quote-row',
  imports: [CurrencyPipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { role: 'row' },
  template: `
    {{ countRender() }}
    @if (quote(); as quote) {
      <span role="cell">Q{{ quote.id }}</span>
      <span role="cell">{{ quote.cents / 100 | currency }}</span>
      <span role="cell" [class.good]="quote.change > 0" [class.bad]="quote.change < 0">{{
        quote.change / 100 | currency
      }}</span>
    }
  `,
})
export class QuoteRow {
  readonly quoteId = input.required<number>();
  protected readonly quote = inject(QuotesStore).item(this.quoteId);
  readonly #meter = inject(Meter);

  /** Runs each time Angular checks this view, which is what the page is there to count. */
  protected countRender(): void {
    this.#meter.renders++;
  }
}
