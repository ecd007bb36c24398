import { computed, inject, Injectable } from '@angular/core';
import { ProtectedStore } from 'ngx-signal-store';
import { PRODUCTS, PROMOS } from './catalog';
import { Market } from './market';

interface Cart {
  lines: { id: string; quantity: number }[];
  promo: string;
  prices: Partial<Record<string, number>>;
  shipping: number;
}

/** The cart: shared by the app, saved in local storage, and the same in every tab. */
@Injectable({ providedIn: 'root' })
export class CartStore extends ProtectedStore<Cart> {
  readonly promo = this.slice('promo');
  readonly discount = this.select(({ promo }) => PROMOS.get(promo.trim().toUpperCase()) ?? 0);

  readonly products = this.select(({ prices }) =>
    PRODUCTS.map((product) => ({ ...product, cents: prices[product.id] ?? product.cents })),
  );

  readonly lines = computed(() =>
    this.state().lines.flatMap(({ id, quantity }) => {
      const product = this.products().find((candidate) => candidate.id === id);
      return product ? { ...product, quantity } : [];
    }),
  );

  readonly summary = computed(() => {
    const subtotal = this.lines().reduce((sum, line) => sum + line.cents * line.quantity, 0);
    const saved = Math.round(subtotal * this.discount());
    const shipping = subtotal && this.state().shipping;
    return { subtotal, saved, shipping, total: subtotal - saved + shipping };
  });

  constructor() {
    super(
      { lines: [], promo: '', prices: {}, shipping: 400 },
      { name: 'cart', persist: { pick: ['lines', 'promo'] } },
    );
    const market = inject(Market);
    this.connect('prices', market.prices$);
    this.connect('shipping', market.shipping);
  }

  // These use updaters, not values, so that Skip in DevTools can run the later ones again.
  addLine(id: string): void {
    this.setState(({ lines }) => ({
      lines: lines.some((line) => line.id === id)
        ? lines.map((line) => (line.id === id ? { id, quantity: line.quantity + 1 } : line))
        : [...lines, { id, quantity: 1 }],
    }));
  }

  removeOne(id: string): void {
    this.setState(({ lines }) => ({
      lines: lines
        .map((line) => (line.id === id ? { id, quantity: line.quantity - 1 } : line))
        .filter((line) => line.quantity > 0),
    }));
  }
}
