import { CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, computed, inject, Injectable } from '@angular/core';
import { SignalStore } from 'ngx-signal-store';
import { CartStore } from './cart-store';
import { ICONS } from './icons';

const KINDS = ['All', 'Coffee', 'Gear'] as const;

/** Which products are on show. It lives and ends with the list that provides it. */
@Injectable()
export class ShelfStore extends SignalStore<{ kind: (typeof KINDS)[number] }> {
  readonly kind = this.slice('kind');

  constructor() {
    super({ kind: 'All' }, { name: 'shelf' });
  }
}

/** The products. A component that provides a store of its own. */
@Component({
  selector: 'app-product-list',
  imports: [CurrencyPipe],
  providers: [ShelfStore],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'card stack' },
  template: `
    <div class="row wrap">
      <h2 class="grow">Products</h2>
      @for (kind of kinds; track kind) {
        <button
          type="button"
          [attr.aria-pressed]="shelf.kind() === kind"
          (click)="shelf.kind.set(kind)"
        >
          {{ kind }}
        </button>
      }
    </div>
    <ul>
      @for (product of products(); track product.id) {
        <li>
          <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
            <path [attr.d]="icons[product.id]" />
          </svg>
          <h3>{{ product.name }}</h3>
          <span class="muted">{{ product.cents / 100 | currency }}</span>
          <button
            type="button"
            class="primary"
            [attr.aria-label]="'Add ' + product.name"
            (click)="cart.addLine(product.id)"
          >
            Add
          </button>
        </li>
      }
    </ul>
  `,
  styles: `
    h2 {
      flex-basis: auto;
    }
    ul {
      display: grid;
      grid-template-columns: repeat(auto-fill, minmax(min(9.5rem, 45%), 1fr));
      gap: 1.25rem 1rem;
    }
    li {
      display: grid;
      grid-template-rows: auto 1fr;
      gap: 0.25rem;
    }
    .icon {
      width: 100%;
      height: 5.25rem;
      padding: 0.75rem;
      border-radius: 0.625rem;
      background: var(--tint);
      fill: none;
      stroke: var(--accent);
      stroke-width: 1.25;
      stroke-linecap: round;
      stroke-linejoin: round;
    }
  `,
})
export class ProductList {
  protected readonly kinds = KINDS;
  protected readonly icons = ICONS;
  protected readonly cart = inject(CartStore);
  protected readonly shelf = inject(ShelfStore);
  protected readonly products = computed(() =>
    this.cart.products().filter(({ kind }) => ['All', kind].includes(this.shelf.kind())),
  );
}
