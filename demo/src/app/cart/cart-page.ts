import { CurrencyPipe, PercentPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { ChangeLog } from '../changes/change-log';
import { RemoveButton } from '../shared/remove-button';
import { SaveStatus } from '../shared/save-status';
import { CartStore } from './cart-store';
import { Market } from './market';
import { ProductList } from './product-list';

/** A shop with a cart. */
@Component({
  selector: 'app-cart-page',
  imports: [
    ChangeLog,
    CurrencyPipe,
    FormsModule,
    PercentPipe,
    ProductList,
    RemoveButton,
    SaveStatus,
  ],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  templateUrl: './cart-page.html',
  styles: `
    dl div {
      display: flex;
      justify-content: space-between;
    }
    .total {
      margin-top: 0.5rem;
      padding-top: 0.5rem;
      border-top: 1px solid var(--line);
      font-size: 1.2rem;
      font-weight: 700;
    }
    .quantity {
      min-width: 1.5rem;
      text-align: center;
    }
    li small {
      display: block;
    }
    li + li {
      margin-top: 0.5rem;
    }
  `,
})
export class CartPage {
  protected readonly cart = inject(CartStore);
  protected readonly market = inject(Market);
}
