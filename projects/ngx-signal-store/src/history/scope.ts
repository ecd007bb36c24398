import { editsOf } from '../core/edits';
import { Commit, normalize } from '../core/root';
import type { Step, Updater } from '../core/write';
import type { Diff } from '../diff/diff';
import type { Rules } from '../diff/rules';
import { replay } from '../pending/replay';
import { Place } from '../places/place';
import { copyKeys } from '../utils/objects';

/** The part of a root state that an undo history covers: a place, or some keys there. */
export class Scope {
  readonly rules: Rules;

  constructor(
    readonly place: Place,
    readonly keys: readonly PropertyKey[] | undefined,
  ) {
    this.rules = place.rules();
  }

  /** What is within the scope, of a value of the place. */
  pick(value: unknown): unknown {
    return this.keys ? copyKeys({}, value, this.keys) : value;
  }

  /** A value of the place, with what is within the scope replaced. */
  fill(value: unknown, picked: unknown): unknown {
    return this.keys ? copyKeys(value, picked, this.keys) : picked;
  }

  /** What is within the scope, of a root state. */
  get(state: unknown): unknown {
    return this.pick(this.place.get(state));
  }

  /** A root state, with what is within the scope replaced. */
  set(state: unknown, picked: unknown): unknown {
    return this.place.lift((value) => this.fill(value, picked))(state, {});
  }

  /** What a commit has changed within the scope. */
  edits(commit: Commit): Diff {
    return editsOf(commit, { get: (state) => this.get(state), rules: () => this.rules });
  }

  /** Sorts the sorted lists within the scope. */
  normalize(picked: unknown): unknown {
    const { root } = this.place;
    return this.get(normalize(root, this.set(root.tree.value, picked)));
  }

  /** A write as an updater of the scope. Outside the scope it sees what it saw in `previous`. */
  updaterFor(step: () => Step, previous: unknown): Updater<unknown> {
    const { root } = this.place;
    // What is within the scope is replaced on each run, so it need not be kept in memory.
    const filler = this.place.exists(root.initial) ? root.initial : previous;
    return this.#within(this.set(previous, this.get(filler)), step);
  }

  #within(surroundings: unknown, step: () => Step): Updater<unknown> {
    return (picked) => this.get(replay(this.place.root, this.set(surroundings, picked), step()));
  }
}
