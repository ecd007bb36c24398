import { untracked } from '@angular/core';
import { Job, run } from '../../utils/job';

/** Runs a job on request, one round at a time. All requests during a round share the next one. */
export class Rounds {
  readonly #round: (unloading: boolean) => Job;
  /** The round that was asked for and has not begun. */
  #next?: { readonly unloading: boolean };
  #loop?: { done?: Promise<void> };

  constructor(round: (unloading: boolean) => Job) {
    this.#round = round;
  }

  /** Whether a round is under way. */
  get busy(): boolean {
    return !!this.#loop;
  }

  /** Asks for a round, and starts it at once if it can. Resolves when no more are asked for. */
  request(unloading = false): Promise<void> {
    this.#next = { unloading: unloading || !!this.#next?.unloading };
    const running = this.#loop;
    // A round that asks for the next may still be inside the call that started the loop.
    if (running) return Promise.resolve().then(() => running.done);
    const loop: { done?: Promise<void> } = (this.#loop = {});
    return (loop.done = untracked(() => run(this.#work())));
  }

  *#work(): Job {
    for (let next; (next = this.#next);) {
      this.#next = undefined;
      yield* this.#round(next.unloading);
    }
    this.#loop = undefined;
  }
}
