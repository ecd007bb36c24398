import { Subscription } from 'rxjs';
import { CAUSES } from '../core/cause';
import { announceRun } from '../core/dispatch';
import { addHooks, causeOf, Commit, Root } from '../core/root';
import { Operation, operationOf, Write } from '../core/write';
import type { Diff } from '../diff/diff';
import { rebase } from '../diff/rebase';
import { epochOf } from '../logout/epoch';
import { replay, replayAll } from './replay';

/** The pending writes of each store that has any. */
export const pendingWrites = /* @__PURE__ */ new WeakMap<Root, PendingWrites>();

/** Past this many writes before a load, their diff is kept instead of their updaters. */
const MAX_OPERATIONS = 100_000;

/** What other features may know of a store's optimistic writes. */
export interface OptimisticWrites {
  /** The writes whose calls have not ended. */
  readonly open: ReadonlySet<Write>;
  /** The store's present without them. */
  readonly confirmed: unknown;
  /** While operations run on the confirmed state: the `branch` of their commits. */
  readonly branch?: object;
  /** The edits that they make. */
  edits(): Diff;
}

/** What keeps the confirmed state in step with the log. */
interface LogFollower extends OptimisticWrites {
  /** These operations have been added to the log. */
  append(operations: readonly Operation[]): void;
  /** The base of the log has been replaced. */
  rebuild(): void;
}

/**
 * A log of the writes that may have to run again: on data that is still loading, or without an
 * optimistic write that fails. It exists only while a load or an optimistic write is open.
 */
export class PendingWrites {
  /** The state before the first operation. */
  base: unknown;
  /** Only writes that still count. Saving reads their causes, and may replay them itself. */
  operations: Operation[] = [];
  /** Whether `base` is still to be replaced by saved data. */
  loading = false;
  layers?: LogFollower;
  /** Ends when nothing is open any more, or with the store's epoch. */
  readonly lifetime = new Subscription();

  /** The pending writes of a store. The log is started if it has none. */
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

  /** Runs operations on `base`, and tells the features what each does now. */
  replay(operations = this.operations): unknown {
    const { root } = this;
    return operations.reduce((previous, operation) => {
      const writeSet = {};
      const state = replay(root, previous, operation, writeSet);
      announceRun({ root, operations: [{ ...operation, writeSet }], previous, state });
      return state;
    }, this.base);
  }

  /** Puts data that has loaded in place of `base`. Gives the state with all operations on top. */
  load(data: unknown): unknown {
    this.base = data;
    this.layers?.rebuild();
    return this.replay();
  }

  /**
   * Moves the operations before the first open write into `base`. If nothing is open, it ends the
   * log.
   */
  release(): void {
    const open = this.layers?.open;
    if (this.loading) return;
    if (!open?.size) return this.lifetime.unsubscribe();
    const settled = this.operations.splice(
      0,
      this.operations.findIndex(({ write }) => open.has(write)),
    );
    this.base = replayAll(this.root, this.base, settled);
  }

  #record(commit: Commit): void {
    const { previous, state } = commit;
    const cause = causeOf(commit);
    if (CAUSES[cause].isReplay || cause === 'confirm' || cause === 'declare') return;
    const operations =
      cause === 'travel' ? [this.#netOperation(previous, state)] : commit.operations;
    for (const operation of operations) this.operations.push(operation);
    this.layers?.append(operations);
    if (this.operations.length > MAX_OPERATIONS && !this.layers?.open.size) {
      this.operations = [this.#netOperation(this.base, state)];
    }
  }

  /** An operation that makes the change between two states. */
  #netOperation(from: unknown, to: unknown): Operation {
    return operationOf({
      update: (state) => rebase(state, from, to, this.root.rules),
      cause: 'update',
    });
  }
}

/** The optimistic writes of a store, if any are open. */
export function layersOf(root: Root): OptimisticWrites | undefined {
  const layers = pendingWrites.get(root)?.layers;
  return layers?.open.size ? layers : undefined;
}
