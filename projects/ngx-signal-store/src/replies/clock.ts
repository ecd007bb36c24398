import { InjectionToken } from '@angular/core';

/** The smallest step of the clock, in milliseconds. */
const TICK = 0.001;

/**
 * Dates requests and writes, in milliseconds since 1970, so that tabs can compare them.
 * It never goes back, and never gives a time before one that it has heard of.
 */
export class ReplyClock {
  /** For each source of replies: the time of the oldest that it holds or waits for. */
  readonly sources = new Set<() => number>();
  #last = 0;
  /** Writes in a row share a time, so that a burst does not run ahead of other tabs. */
  #isWriting = false;

  /** The time of a request that is sent now. */
  request(): number {
    this.#isWriting = false;
    return (this.#last = Math.max(Date.now(), this.#last + TICK));
  }

  /** The time of a write that is made now. It counts as later than another tab's request in the same millisecond. */
  write(): number {
    const earliest = this.#isWriting ? this.#last : this.#last + TICK;
    this.#isWriting = true;
    return (this.#last = Math.max(Date.now() + 0.5, earliest));
  }

  /** Takes note of a time from another tab, or from storage. */
  observe(time: number): void {
    if (time < this.#last) return;
    this.#last = time;
    this.#isWriting = false;
  }

  /** No reply that is known is older than this. */
  horizon(): number {
    return Math.min(...Array.from(this.sources, (oldest) => oldest()));
  }
}

/** The clock of one app. */
export const REPLY_CLOCK = /* @__PURE__ */ new InjectionToken<ReplyClock>('reply clock', {
  factory: () => new ReplyClock(),
});
