import { signal, untracked } from '@angular/core';
import type { Scope } from '../places/scope';
import { collapse, Delta } from './revert';

/** Past this many deltas in a row, their net diff is kept instead. */
const MAX_DELTAS = 1000;

/**
 * The steps that can be undone, or redone. Each holds every delta until the next step begins.
 * A rollback can leave a step empty. It then does not count, but is kept while another rollback could fill it again.
 */
export class Stack {
  readonly size = signal(0);
  readonly #limit: number;
  #steps: Delta[][] = [];
  #empty = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** The deltas since the last step that counts began. */
  get top(): readonly Delta[] {
    const at = this.#topIndex();
    return at < 0 ? [] : this.#steps.slice(at).flat();
  }

  push(delta: Delta): void {
    const steps = this.#steps;
    steps.push([delta]);
    while (steps.length - this.#empty > this.#limit) if (!counts(steps.shift())) this.#empty--;
    this.#set(steps, this.#empty);
  }

  /** Adds a delta to the top step, if there is one. */
  append(delta: Delta): void {
    if (delta.own && this.#empty) this.#dropEmpty();
    this.#steps.at(-1)?.push(delta);
  }

  /** Drops the top step. What others changed since it began must survive the next step's undo too. */
  pop(kept: readonly Delta[]): void {
    this.#set(this.#steps.slice(0, this.#topIndex()));
    for (const delta of kept) this.append(delta);
  }

  /**
   * Takes the deltas that pass a test out of their steps, together with those of the same call.
   * They then count as skipped writes.
   */
  disown(test: (delta: Delta) => boolean): void {
    const deltas = this.#steps.flat().filter(({ own }) => own);
    const found = deltas.filter(test);
    for (const delta of deltas) {
      delta.own = !found.some(
        (other) => other === delta || (other.call && other.call === delta.call),
      );
    }
    this.recount();
  }

  /** Counts the steps again, after a replay has changed their deltas. */
  recount(): void {
    this.#set(this.#steps);
  }

  /** Frees memory, once no replay can change a delta. `current` gives the value after all of them. */
  compact(current: () => unknown, scope: Scope): void {
    if (this.#empty) this.#dropEmpty();
    const step = this.#steps.at(-1);
    if (!step || step.length <= MAX_DELTAS) return;
    const { own } = step[step.length - 1];
    let start = step.length;
    while (start && step[start - 1].own === own) start--;
    if (step.length - start <= MAX_DELTAS) return;
    const run = collapse(step.slice(0, start), step.slice(start), current(), scope);
    step.splice(start, Infinity, run);
  }

  /** Gives a function that puts the steps back as they are now. */
  checkpoint(): () => void {
    const copy = this.#steps.map((step) => [...step]);
    return () => this.#set(copy);
  }

  clear(): void {
    if (this.#steps.length) this.#set([]);
  }

  #topIndex(): number {
    let at = this.#steps.length - 1;
    while (this.#empty && at >= 0 && !counts(this.#steps[at])) at--;
    return at;
  }

  #dropEmpty(): void {
    const steps: Delta[][] = [];
    for (const step of this.#steps) {
      if (counts(step)) steps.push(step);
      else for (const delta of step) if (!delta.own) steps.at(-1)?.push(delta);
    }
    this.#set(steps);
  }

  #set(steps: Delta[][], empty = steps.filter((step) => !counts(step)).length): void {
    this.#steps = steps;
    this.#empty = empty;
    untracked(() => this.size.set(steps.length - empty));
  }
}

function counts(step: readonly Delta[] = []): boolean {
  return step.some(({ own, diff }) => own && diff.length);
}
