import { Subscription } from 'rxjs';
import { CAUSES } from '../core/cause';
import { announceRun } from '../core/dispatch';
import { addHooks, causeOf, Commit, Root } from '../core/root';
import { Step, stepOf, Write } from '../core/write';
import type { Diff } from '../diff/diff';
import { rebase } from '../diff/rebase';
import { epochOf } from '../logout/epoch';
import { replay, replayAll } from './replay';

/** The pending writes of each store that has any. */
export const pendingWrites = /* @__PURE__ */ new WeakMap<Root, PendingWrites>();

/** Past this many writes before a load, their diff is kept instead of their updaters. */
const MAX_STEPS = 100_000;

/** What other features may know of a store's optimistic writes. */
export interface OptimisticWrites {
  /** The writes whose calls have not ended. */
  readonly open: ReadonlySet<Write>;
  /** The store's present without them. */
  readonly confirmed: unknown;
  /** What they change. */
  edits(): Diff;
  /** Is told of steps as they are added to the log or, without any, that the whole log has changed. */
  logged(steps?: readonly Step[]): void;
}

/**
 * A log of the writes that may have to run again: on data that is still loading, or without an
 * optimistic write that fails. It exists only while a load or an optimistic write is open.
 */
export class PendingWrites {
  /** The state before the first step. */
  base: unknown;
  steps: Step[] = [];
  /** Whether `base` is still to be replaced by saved data. */
  loading = false;
  layers?: OptimisticWrites;
  /** Ends when nothing is open any more, or with the store's epoch. */
  readonly lifetime = new Subscription();

  /** The pending writes of a store, from now on if there were none. */
  static of(root: Root): PendingWrites {
    return pendingWrites.get(root) ?? new PendingWrites(root);
  }

  private constructor(readonly root: Root) {
    const { lifetime } = this;
    this.base = root.present;
    addHooks(root, { record: (commit) => this.#record(commit) }, lifetime);
    epochOf(root).add(lifetime);
    pendingWrites.set(root, this);
    lifetime.add(() => pendingWrites.delete(root));
  }

  /** Runs steps on `base`, and tells the features what each does now. */
  replay(steps = this.steps): unknown {
    const { root } = this;
    return steps.reduce((previous, step) => {
      const state = replay(root, previous, step);
      announceRun({ root, steps: [step], previous, state });
      return state;
    }, this.base);
  }

  /** Puts data that has loaded in place of `base`. Gives the state with all steps on top. */
  load(data: unknown): unknown {
    this.base = data;
    this.layers?.logged();
    return this.replay();
  }

  /** Drops the steps that nothing can change any more. */
  release(): void {
    const open = this.layers?.open;
    if (this.loading) return;
    if (!open?.size) return this.lifetime.unsubscribe();
    const settled = this.steps.splice(
      0,
      this.steps.findIndex(({ write }) => open.has(write)),
    );
    this.base = replayAll(this.root, this.base, settled);
  }

  #record(commit: Commit): void {
    const { previous, state } = commit;
    const cause = causeOf(commit);
    if (CAUSES[cause].replayed || cause === 'confirm' || cause === 'declare') return;
    const steps = cause === 'travel' ? [this.#netStep(previous, state)] : commit.steps;
    for (const step of steps) this.steps.push(step);
    this.layers?.logged(steps);
    if (this.steps.length > MAX_STEPS && !this.layers?.open.size) {
      this.steps = [this.#netStep(this.base, state)];
    }
  }

  /** A step that makes the change between two states. */
  #netStep(from: unknown, to: unknown): Step {
    return stepOf({ update: (state) => rebase(state, from, to, this.root.rules), cause: 'update' });
  }
}

/** The optimistic writes of a store, if any are open. */
export function layersOf(root: Root): OptimisticWrites | undefined {
  const layers = pendingWrites.get(root)?.layers;
  return layers?.open.size ? layers : undefined;
}
