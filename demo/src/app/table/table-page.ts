import { ListRange } from '@angular/cdk/collections';
import { CdkVirtualForOf, CdkVirtualScrollViewport, ScrollingModule } from '@angular/cdk/scrolling';
import { CurrencyPipe, DecimalPipe } from '@angular/common';
import {
  ChangeDetectionStrategy,
  Component,
  computed,
  effect,
  inject,
  signal,
  viewChild,
} from '@angular/core';
import { takeUntilDestroyed, toObservable } from '@angular/core/rxjs-interop';
import { FormsModule } from '@angular/forms';
import { animationFrames, Observable, pairwise, switchMap } from 'rxjs';
import { Meter } from './meter';
import { randomTrade } from './quotes';
import { Column, QuotesStore } from './quotes-store';

/** 100,000 rows under a stream of updates, searched, sorted and totalled by live views. */
@Component({
  selector: 'app-table-page',
  imports: [CurrencyPipe, DecimalPipe, FormsModule, ScrollingModule],
  providers: [Meter, QuotesStore],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  templateUrl: './table-page.html',
  styleUrl: './table-page.css',
})
export class TablePage {
  protected readonly quotes = inject(QuotesStore);
  protected readonly meter = inject(Meter);
  protected readonly rate = signal(1000);
  protected readonly columns: { key: Column; title: string }[] = [
    { key: 'symbol', title: 'Symbol' },
    { key: 'cents', title: 'Price' },
    { key: 'change', title: 'Change' },
    { key: 'volume', title: 'Trades' },
  ];

  /** The scroller needs only the number of rows. The view supplies those that are on screen. */
  protected readonly slots = computed(() => new Array<undefined>(this.quotes.view.count()));
  private readonly scroller = viewChild.required(CdkVirtualForOf);
  private readonly viewport = viewChild.required(CdkVirtualScrollViewport);

  constructor() {
    effect(() => {
      // Another search or order starts at the top.
      this.quotes.search();
      this.quotes.order();
      this.viewport().scrollToOffset(0);
    });
    toObservable(this.scroller)
      .pipe(
        switchMap(({ viewChange }): Observable<ListRange> => viewChange),
        takeUntilDestroyed(),
      )
      .subscribe((range) => this.quotes.range.set(range));

    let due = 0;
    animationFrames()
      .pipe(pairwise(), takeUntilDestroyed())
      .subscribe(([before, now]) => {
        // A slow machine, or a hidden tab, drops updates rather than piling them up.
        due += (this.rate() * Math.min(100, now.elapsed - before.elapsed)) / 1000;
        const trades = Array.from({ length: due }, () => randomTrade(this.quotes.snapshot()));
        this.quotes.upsert(trades);
        due -= trades.length;
        this.meter.updates += trades.length;
        this.meter.frames++;
      });
  }

  protected direction(column: Column): 'ascending' | 'descending' | null {
    const order = this.quotes.order();
    if (order.column !== column) return null;
    return order.sign === 1 ? 'ascending' : 'descending';
  }

  protected readonly byIndex = (index: number): number => index;
}
