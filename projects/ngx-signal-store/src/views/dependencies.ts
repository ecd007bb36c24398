import { computed, Signal, untracked } from '@angular/core';

/** How many runs are linked before they are merged into one. It bounds memory and the depth of the chain. */
const MAX_RECENT = 1024;

/** How many merged runs are linked before the view starts over. */
const MAX_MERGED = 256;

/**
 * The signals that a view's callbacks have read over many runs. A `computed` forgets what its
 * earlier runs read. So each run gets a `computed` of its own, which also reads the one before it.
 */
export class Dependencies<Item> {
  /** The items that the recent runs have handled. Merging those runs handles them again. */
  readonly recent = new Set<Item>();
  readonly #revisit: (item: Item) => void;
  /** The last link. It turns `true` when a signal that any run has read changes. */
  #changed?: Signal<boolean>;
  /** The link in front of the recent ones. */
  #merged?: Signal<boolean>;
  #recentRuns = 0;
  #mergedRuns = 0;

  constructor(revisit: (item: Item) => void) {
    this.#revisit = revisit;
  }

  /** Whether the earlier results are void: there are none, a run has thrown, or a signal has changed. */
  get stale(): boolean {
    return !this.#changed || this.#mergedRuns > MAX_MERGED || untracked(this.#changed);
  }

  /** Runs `fn` and forgets all earlier runs. The caller then depends on what it has read. */
  restart(fn: () => void): void {
    this.#mergedRuns = 0;
    this.#merge(undefined, fn);
  }

  /** Runs `fn`. The caller then depends on what it has read, and on what the earlier runs have. */
  extend(fn: () => void): void {
    if (++this.#recentRuns <= MAX_RECENT) return this.#link(this.#changed, fn);
    this.#mergedRuns++;
    this.#merge(this.#merged, () => {
      fn();
      [...this.recent].forEach(this.#revisit);
    });
  }

  #merge(previous: Signal<boolean> | undefined, fn: () => void): void {
    this.#link(previous, fn);
    this.#merged = this.#changed;
    this.#recentRuns = 0;
    this.recent.clear();
  }

  #link(previous: Signal<boolean> | undefined, fn: () => void): void {
    const link = onceThenTrue(() => {
      previous?.();
      fn();
    });
    this.#changed = undefined;
    link();
    this.#changed = link;
  }
}

/** A signal that runs `fn` and is `false`, until something that `fn` has read changes. */
function onceThenTrue(fn: (() => void) | undefined): Signal<boolean> {
  return computed(() => {
    const run = fn;
    // This also lets go of the lists that it refers to.
    fn = undefined;
    run?.();
    return !run;
  });
}
