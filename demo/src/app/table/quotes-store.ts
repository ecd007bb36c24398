import { computed, Injectable, signal } from '@angular/core';
import { EntityStore, liveView } from 'ngx-signal-store';
import { makeQuotes, Quote, SECTORS } from './quotes';

/** A column that the table can be sorted by. */
export type Column = 'symbol' | 'cents' | 'change' | 'volume';

/** The table's rows, and the view of them that is on screen. */
@Injectable()
export class QuotesStore extends EntityStore<Quote> {
  readonly search = signal('');
  readonly order = signal<{ column: Column; sign: 1 | -1 }>({ column: 'symbol', sign: 1 });
  /** The rows that are scrolled into view. */
  readonly range = signal({ start: 0, end: 0 });

  readonly #text = computed(() => this.search().trim().toUpperCase());
  readonly #matches = (quote: Quote): boolean => quote.symbol.includes(this.#text());

  readonly view = liveView(this, {
    where: this.#matches,
    sort: (a, b) => {
      const { column, sign } = this.order();
      if (a[column] === b[column]) return 0;
      return a[column] < b[column] ? -sign : sign;
    },
    offset: () => this.range().start,
    limit: () => this.range().end - this.range().start,
  });

  // The totals have a view without `sort`, so that a click on a column does not recompute them.
  readonly #groups = liveView(this, { where: this.#matches }).groupBy(({ sector }) => sector);
  readonly totals = SECTORS.map((sector) => {
    const group = this.#groups.get(sector);
    return { sector, count: group.count, volume: group.sum(({ volume }) => volume) };
  });

  constructor() {
    // This many writes would bury those of the other pages in DevTools.
    super(makeQuotes(100_000), { name: 'quotes', devtools: false });
  }

  /** Sorts by a column or, if the table is sorted by it already, reverses the order. */
  sortBy(column: Column): void {
    this.order.update((order) => ({
      column,
      sign: order.column === column && order.sign === 1 ? -1 : 1,
    }));
  }
}
