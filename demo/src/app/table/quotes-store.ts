import { Injectable } from '@angular/core';
import { EntityStore } from 'ngx-signal-store';

/** One line of the table. */
export interface Quote {
  id: number;
  cents: number;
  change: number;
}

/** How many rows the table has. */
export const ROWS = 10_000;

/** The table's rows. Thousands of writes a second would only bury the other pages' in DevTools. */
@Injectable()
export class QuotesStore extends EntityStore<Quote> {
  constructor() {
    super(
      Array.from({ length: ROWS }, (_, id) => ({
        id,
        cents: 5000 + ((id * 7919) % 9000),
        change: 0,
      })),
      { name: 'quotes', devtools: false },
    );
  }

  trade(id: number, change: number): void {
    this.update(id, ({ cents }) => ({ cents: Math.max(1, cents + change), change }));
  }
}
