import { createWatch, Watch } from '@angular/core/primitives/signals';

/**
 * Live readers, as a template or an effect is. They use the primitive behind `effect`, because
 * Angular's scheduler walks all effects on each flush, which would be most of what is measured.
 */
export class Readers {
  /** What each reader saw last. */
  readonly seen: unknown[] = [];
  readonly #all: Watch[] = [];
  readonly #woken: Watch[] = [];

  add(read: () => unknown): void {
    const at = this.#all.length;
    const watch = createWatch(
      () => void (this.seen[at] = read()),
      (woken) => this.#woken.push(woken),
      false,
    );
    this.#all.push(watch);
    watch.run();
  }

  /** Runs the readers that were woken. */
  run(): void {
    for (let watch = this.#woken.pop(); watch; watch = this.#woken.pop()) watch.run();
  }
}
