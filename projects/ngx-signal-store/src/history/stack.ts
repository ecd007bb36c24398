import { signal, untracked } from '@angular/core';
import { collapse, Delta } from './revert';
import type { Scope } from './scope';

/** Past this many deltas in a row, their net diff is kept instead. */
const MAX_DELTAS = 1000;

/** The steps that can be undone, or redone. Each holds every delta until the next step begins. */
export class Stack {
  readonly size = signal(0);
  readonly #limit: number;
  #steps: Delta[][] = [];

  constructor(limit: number) {
    this.#limit = limit;
  }

  get top(): readonly Delta[] | undefined {
    return this.#steps.at(-1);
  }

  push(delta: Delta): void {
    if (this.#steps.push([delta]) > this.#limit) this.#steps.shift();
    this.#set(this.#steps);
  }

  /** Adds a delta to the top step, if there is one. */
  append(delta: Delta): void {
    this.#steps.at(-1)?.push(delta);
  }

  /** Drops the top step. What others changed since it began must survive the next step's undo too. */
  pop(kept: readonly Delta[]): void {
    this.#set(this.#steps.slice(0, -1));
    for (const delta of kept) this.append(delta);
  }

  /** Keeps a stream of changes from filling memory. `current` gives the value after them. */
  compact(current: () => unknown, scope: Scope): void {
    const step = this.#steps.at(-1);
    if (!step || step.length <= MAX_DELTAS) return;
    const { own } = step[step.length - 1];
    let start = step.length;
    while (start && step[start - 1].own === own) start--;
    if (step.length - start <= MAX_DELTAS) return;
    const run = collapse(step.slice(0, start), step.slice(start), current(), scope);
    step.splice(start, Infinity, run);
  }

  /** Drops the steps that no longer change anything, such as a failed optimistic write. */
  prune(): void {
    const steps = this.#steps;
    this.#steps = [];
    for (const step of steps) {
      if (step.some((delta) => delta.own && delta.diff.length)) this.#steps.push(step);
      else for (const delta of step) if (!delta.own) this.append(delta);
    }
    this.#set(this.#steps);
  }

  /** Gives a function that puts the steps back as they are now. */
  checkpoint(): () => void {
    const copy = this.#steps.map((step) => [...step]);
    return () => this.#set(copy);
  }

  clear(): void {
    if (this.#steps.length) this.#set([]);
  }

  #set(steps: Delta[][]): void {
    this.#steps = steps;
    untracked(() => this.size.set(steps.length));
  }
}
