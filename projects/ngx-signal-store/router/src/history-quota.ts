/** How many navigations may follow each other without a wait. */
const BURST = 30;

/** The time after which one more is allowed. */
const REFILL_MS = 500;

/**
 * Keeps navigations within what browsers allow. WebKit is the strictest, and throws
 * after 100 history calls in a short time. Chromium and Firefox ignore the calls past their limits.
 */
export class HistoryQuota {
  /** The time at which the quota will be full again. */
  #paidAt = 0;

  /** The milliseconds until the next navigation is allowed. */
  get wait(): number {
    return Math.max(0, this.#paidAt - (BURST - 1) * REFILL_MS - performance.now());
  }

  spend(): void {
    this.#paidAt = Math.max(this.#paidAt, performance.now()) + REFILL_MS;
  }
}
