import { bisect } from '../utils/arrays';

/** The length at which a chunk is split. */
const MAX_CHUNK = 512;

/** A sorted list in chunks, so that an insert or a removal shifts few items. No two items compare equal. */
export class SortedList<T> {
  size: number;
  readonly #chunks: T[][] = [];

  /** The items must be in order already. */
  constructor(
    readonly compare: (a: T, b: T) => number,
    items: readonly T[],
  ) {
    this.size = items.length;
    for (let at = 0; at < items.length; at += MAX_CHUNK / 2) {
      this.#chunks.push(items.slice(at, at + MAX_CHUNK / 2));
    }
  }

  get first(): T | undefined {
    return this.#chunks[0]?.[0];
  }

  /** Adds an item. It is compared with both of its new neighbours on the way. */
  insert(item: T): void {
    const chunks = this.#chunks;
    if (!this.size++) return void chunks.push([item]);
    const [index, at] = this.#search(item);
    const chunk = chunks[index];
    chunk.splice(at, 0, item);
    if (chunk.length >= MAX_CHUNK) chunks.splice(index + 1, 0, chunk.splice(MAX_CHUNK / 2));
  }

  /** Removes an item that is in the list. Returns the one that came after it. */
  remove(item: T): T | undefined {
    const chunks = this.#chunks;
    let [index, at] = this.#search(item);
    // A comparison that gives `NaN`, or a row that was changed in place, misleads the search.
    if (chunks[index][at] !== item) {
      index = chunks.findIndex((chunk) => (at = chunk.indexOf(item)) >= 0);
    }
    const chunk = chunks[index];
    const next = chunk[at + 1] ?? chunks[index + 1]?.[0];
    chunk.splice(at, 1);
    if (!chunk.length) chunks.splice(index, 1);
    this.size--;
    return next;
  }

  /** The items from one position up to another. */
  slice(start = 0, end = Infinity): T[] {
    const items: T[] = [];
    for (const chunk of this.#chunks) {
      if (end <= 0) break;
      for (let at = Math.max(0, start); at < end && at < chunk.length; at++) items.push(chunk[at]);
      start -= chunk.length;
      end -= chunk.length;
    }
    return items;
  }

  /** The chunk and the position in it where an item is or belongs. */
  #search(item: T): [number, number] {
    const chunks = this.#chunks;
    const precedes = (other: T): boolean => other !== item && this.compare(other, item) < 0;
    const index = bisect(chunks.length - 1, (at) => precedes(chunks[at][chunks[at].length - 1]));
    const chunk = chunks[index];
    return [index, bisect(chunk.length, (at) => precedes(chunk[at]))];
  }
}
