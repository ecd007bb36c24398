/** Something to buy. */
export interface Product {
  id: string;
  name: string;
  kind: 'Coffee' | 'Gear';
  cents: number;
}

/** All that the shop sells, at its usual price. */
export const PRODUCTS: readonly Product[] = [
  { id: 'espresso', name: 'Espresso beans', kind: 'Coffee', cents: 1400 },
  { id: 'filter', name: 'Filter roast', kind: 'Coffee', cents: 1200 },
  { id: 'cold', name: 'Cold brew', kind: 'Coffee', cents: 600 },
  { id: 'kettle', name: 'Kettle', kind: 'Gear', cents: 4800 },
  { id: 'scale', name: 'Scale', kind: 'Gear', cents: 3200 },
  { id: 'timer', name: 'Timer', kind: 'Gear', cents: 900 },
];

/** The share that each promo code takes off. */
export const PROMOS: ReadonlyMap<string, number> = new Map([
  ['TEN', 0.1],
  ['HALF', 0.5],
]);
