/** One line of the table. */
export interface Quote {
  id: number;
  symbol: string;
  sector: string;
  cents: number;
  change: number;
  volume: number;
}

/** The groups of the table. */
export const SECTORS = ['Energy', 'Finance', 'Food', 'Health', 'Media', 'Travel'];

/** Made-up quotes, in the order of their symbols. */
export function makeQuotes(count: number): Quote[] {
  const letter = (id: number, place: number): string =>
    String.fromCharCode(65 + (Math.floor((id * 4) / 26 ** place) % 26));
  return Array.from({ length: count }, (_, id) => ({
    id,
    symbol: [3, 2, 1, 0].map((place) => letter(id, place)).join(''),
    sector: SECTORS[((id * 7919) % 101) % SECTORS.length],
    cents: 5000 + ((id * 7919) % 9000),
    change: 0,
    volume: 0,
  }));
}

/** One of some quotes after a random trade. */
export function randomTrade(quotes: readonly Quote[]): Quote {
  // The power favours the first rows, which are the ones in view.
  const quote = quotes[Math.floor(Math.random() ** 3 * quotes.length)];
  const change = Math.ceil(Math.random() * 50) * (Math.random() < 0.5 ? -1 : 1);
  return { ...quote, cents: Math.max(1, quote.cents + change), change, volume: quote.volume + 1 };
}
