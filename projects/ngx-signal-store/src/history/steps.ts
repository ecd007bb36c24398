import { signal, untracked } from '@angular/core';
import type { Write } from '../core/commit';
import type { Root } from '../core/root';
import { Entry, replay } from '../replay/journal';
import { patch } from '../replay/patch';

/** Some writes, as one updater of the value that a history covers. */
export interface Edit extends Entry {
  readonly writes: readonly Write[];
}

/** Undoing a step replays `kept`, the others' writes since it began, on the value `before` it. */
export interface Step {
  before: unknown;
  own: Edit[];
  kept: Edit[];
}

/** Whether anything is left of an edit when some writes are taken back. */
export function survives({ writes }: Edit, struck: ReadonlySet<Write | undefined>): boolean {
  return !writes.length || writes.some((write) => !struck.has(write));
}

/** Past this many edits in one step, their result is kept instead. */
const MAX_EDITS = 1000;

/** The steps that can be undone, oldest first. */
export class Steps {
  readonly count = signal(0);
  readonly #root: Root;
  readonly #limit: number;
  #steps: Step[] = [];

  constructor(root: Root, limit: number) {
    this.#root = root;
    this.#limit = limit;
  }

  get last(): Step | undefined {
    return this.#steps.at(-1);
  }

  push(before: unknown, own: Edit[]): void {
    this.#set(
      [...this.#steps, { before, own, kept: [] }].slice(
        Math.max(0, this.#steps.length + 1 - this.#limit),
      ),
    );
  }

  /** Drops the last step. What others wrote since it began must survive the next undo too. */
  pop(): void {
    const kept = this.last?.kept ?? [];
    this.#set(this.#steps.slice(0, -1));
    this.append('kept', kept);
  }

  /** Adds edits to the last step, if there is one. */
  append(list: 'own' | 'kept', edits: Edit[]): void {
    const step = this.last;
    if (!step || step[list].push(...edits) <= MAX_EDITS) return;
    const { before } = step;
    const after = replay(this.#root, before, step[list]);
    step[list] = [{ update: (value) => patch(value, before, after), writes: [] }];
  }

  /** Makes it as if some writes had never been made. Returns whether any step had them. */
  strike(writes: ReadonlySet<Write | undefined>): boolean {
    const stays = (edit: Edit): boolean => survives(edit, writes);
    const first = this.#steps.findIndex(({ own, kept }) => ![...own, ...kept].every(stays));
    if (first < 0) return false;
    const affected = this.#steps.slice(first);
    let value = affected[0].before;
    this.#set(this.#steps.slice(0, first));
    for (const step of affected) {
      const own = step.own.filter(stays);
      const kept = step.kept.filter(stays);
      if (own.length) this.push(value, own);
      this.append('kept', kept);
      value = replay(this.#root, value, [...own, ...kept]);
    }
    return true;
  }

  /** Gives a function that puts the steps back as they are now. */
  checkpoint(): () => void {
    const copy = this.#steps.map(({ before, own, kept }) => ({
      before,
      own: [...own],
      kept: [...kept],
    }));
    return () => this.#set(copy);
  }

  clear(): void {
    this.#set([]);
  }

  #set(steps: Step[]): void {
    this.#steps = steps;
    untracked(() => this.count.set(steps.length));
  }
}
