import { CAUSES } from '../core/cause';
import { announceCause, announceRun, dispatch } from '../core/dispatch';
import { addHooks, Commit, normalize, Root } from '../core/root';
import type { Operation, Write } from '../core/write';
import type { Diff } from '../diff/diff';
import { startsWith } from '../diff/parts';
import { attempt } from '../utils/attempt';
import { carryOver, cover } from './cover';
import { noOpFor, Patch, patchOf, renamed } from './patch';
import { OptimisticWrites, PendingWrites } from './pending-writes';
import { rerun } from './replay';
import { relatedTo, replayWithout } from './rollback';

/** The optimistic writes of one store. Those of one call are a layer, on top of the confirmed state. */
export class Layers implements OptimisticWrites {
  readonly open = new Set<Write>();
  /** Each gives the part of an open write's patch that stays on top of a later write. */
  readonly masks = new Set<(patch: Patch, later: Write) => Patch>();
  readonly #root: Root;
  readonly #pending: PendingWrites;
  readonly #patches = new WeakMap<Write, Patch>();
  /** The confirmed state, and the operations that have not run on it yet. */
  #confirmed!: { state: unknown; operations: Operation[] };
  branch?: object;

  /** The layers of a store. They are created if it has none. */
  static of(root: Root): Layers {
    const pending = PendingWrites.of(root);
    return (pending.layers ??= new Layers(pending)) as Layers;
  }

  private constructor(pending: PendingWrites) {
    this.#root = pending.root;
    this.#pending = pending;
    this.rebuild();
    const prepare = (operation: Operation): void => this.#prepare(operation);
    addHooks(
      this.#root,
      { prepare, run: (commit) => commit.branch || this.#recordPatch(commit) },
      pending.lifetime,
    );
  }

  /** Like a `computed`, it catches up when it is read. That does not change the displayed state. */
  get confirmed(): unknown {
    const root = this.#root;
    const branch = (this.branch = this.#confirmed);
    for (const operation of branch.operations.splice(0)) {
      const [previous, writeSet] = [branch.state, {}];
      // An operation that throws here may still be fine on the state that the store ends up with.
      attempt(() => (branch.state = rerun(root, previous, operation, writeSet)));
      announceRun({
        root,
        operations: [{ ...operation, writeSet }],
        previous,
        state: branch.state,
        branch,
      });
    }
    this.branch = undefined;
    return branch.state;
  }

  edits(): Diff {
    return this.#patchesOf(this.open).flatMap(({ edits }) => edits);
  }

  append(operations: readonly Operation[]): void {
    for (const operation of operations) {
      const { write } = operation;
      this.#confirmed.operations.push(this.open.has(write) ? noOpFor(write) : operation);
    }
  }

  rebuild(): void {
    this.#confirmed = { state: this.#pending.base, operations: [] };
    this.append(this.#pending.operations);
  }

  /** Keeps optimistic writes for good. Call it outside a batch, whose writes are not logged yet. */
  confirm(writes: ReadonlySet<Write>): void {
    if (this.#pending.lifetime.closed) return;
    const related = relatedTo(writes, this.#pending.operations, this.#patches);
    const later = related.slice(related.findIndex(({ write }) => writes.has(write)));
    // With no confirmed write after them, they can run on the confirmed state as it is.
    const isLast = later.every(({ write }) => this.open.has(write));
    for (const write of writes) this.open.delete(write);
    if (isLast) this.append(later.filter(({ write }) => writes.has(write)));
    else this.rebuild();
    this.#pending.release();
    announceCause(this.#root, 'confirm', this.#root.present);
  }

  /**
   * Takes optimistic writes back. Call it outside a batch, too. Features rely on three things:
   *
   * 1. Each of the writes first reaches the `run` hook as a no-op. That empties its undo step.
   * 2. Exactly one commit follows, even if nothing changes. Its diff is taken for what the writes had
   *    changed, so a state in between would clear a row's undo history and mislead other tabs.
   * 3. The writes have left `open` by then. One that leaves without this commit counts as confirmed.
   */
  rollBack(writes: ReadonlySet<Write>, verb: string): void {
    const pending = this.#pending;
    if (pending.lifetime.closed) return;
    this.#handOnContainers(writes);
    const update = replayWithout(writes, pending, this.#patches);
    for (const write of writes) this.open.delete(write);
    dispatch(this.#root, { update, cause: 'rollback', verb });
    // Not earlier: without a log, an undo history ignores a commit that changes nothing.
    pending.release();
  }

  /**
   * Puts remote data, and the real row of a draft, underneath the optimistic writes that are open
   * when it arrives. That also holds on each replay.
   */
  #prepare(operation: Operation): void {
    const { update, write } = operation;
    if (!CAUSES[write.cause].remote && write.cause !== 'rename') return;
    const [above, masks] = [[...this.open], [...this.masks]];
    operation.update = (state, writeSet) => {
      const next = update(state, writeSet);
      const patches = this.#patchesOf(
        above.filter((write) => !(this.branch && this.open.has(write))),
      ).map((patch) => masks.reduce((rest, mask) => mask(rest, write), patch));
      if (write.cause === 'rename') return carryOver(this.#root, next, patches, writeSet);
      let covered = cover(this.#root, state, next, patches, write.cause === 'merge');
      // Another tab or device has put its rows in order without knowing of the layers.
      if (CAUSES[write.cause].origin !== 'local') covered = normalize(this.#root, covered);
      if (covered !== next) writeSet.incomplete = true;
      return covered;
    };
  }

  /**
   * If a dropped write has created a container that another open write fills, moves the creation to
   * that one's patch.
   */
  #handOnContainers(writes: ReadonlySet<Write>): void {
    const created = this.#patchesOf(writes).flatMap(({ edits }) =>
      edits.filter(({ container }) => container),
    );
    for (const patch of created.length ? this.#patchesOf(this.open) : []) {
      const { edits, operation } = patch;
      const held = created.filter(({ path }) => edits.some((edit) => startsWith(edit.path, path)));
      if (!writes.has(operation.write)) {
        this.#patches.set(operation.write, { ...patch, edits: [...held, ...edits] });
      }
    }
  }

  #recordPatch(commit: Commit): void {
    const patch = patchOf(commit);
    const { write } = patch.operation;
    if (write.cause === 'rename') {
      for (const layer of this.#patchesOf(this.open)) {
        this.#patches.set(layer.operation.write, renamed(layer, patch.operation.writeSet));
      }
    }
    this.#patches.set(write, patch);
  }

  #patchesOf(writes: Iterable<Write>): Patch[] {
    return [...writes].flatMap((write) => this.#patches.get(write) ?? []);
  }
}
