import { CAUSES } from '../core/cause';
import { announceCause, dispatch } from '../core/dispatch';
import { addHooks, Commit, normalize, Root } from '../core/root';
import { Operation, operationOf, Write } from '../core/write';
import { apply } from '../diff/apply';
import { Diff, invert } from '../diff/diff';
import { attempt } from '../utils/attempt';
import { cover, visibleEdits } from './cover';
import { Patch, patchOf, renamed } from './patch';
import { OptimisticWrites, PendingWrites } from './pending-writes';
import { rerun } from './replay';
import { relatedTo, rollBack } from './rollback';

/** The optimistic writes of one store. Those of one call are a layer, on top of the confirmed state. */
export class Layers implements OptimisticWrites {
  readonly open = new Set<Write>();
  readonly #root: Root;
  readonly #pending: PendingWrites;
  readonly #patches = new WeakMap<Write, Patch>();
  /** The confirmed state, and the confirmed operations that have not run on it yet. */
  #confirmed!: { state: unknown; operations: Operation[] };
  /** While the confirmed state catches up: the open writes, which remote data must not make room for there. */
  #absent?: ReadonlySet<Write>;

  /** The layers of a store, from now on if there were none. */
  static of(root: Root): Layers {
    const pending = PendingWrites.of(root);
    return (pending.layers ??= new Layers(pending)) as Layers;
  }

  private constructor(pending: PendingWrites) {
    this.#root = pending.root;
    this.#pending = pending;
    this.logged();
    const prepare = (operation: Operation): void => this.#prepare(operation);
    addHooks(this.#root, { prepare, run: (commit) => this.#measure(commit) }, pending.lifetime);
  }

  /** Like a `computed`, it catches up when it is read, and reading it has no other effect. */
  get confirmed(): unknown {
    const confirmed = this.#confirmed;
    this.#absent = this.open;
    for (const operation of confirmed.operations.splice(0)) {
      // An operation that throws here may still be fine on the state that the store ends up with.
      attempt(() => (confirmed.state = this.#runConfirmed(confirmed.state, operation)));
    }
    this.#absent = undefined;
    return confirmed.state;
  }

  edits(): Diff {
    return this.#patchesOf(this.open).flatMap(({ edits }) => edits);
  }

  logged(operations?: readonly Operation[]): void {
    if (!operations) this.#confirmed = { state: this.#pending.base, operations: [] };
    for (const operation of operations ?? this.#pending.operations) {
      if (!this.open.has(operation.write)) this.#confirmed.operations.push(operation);
    }
  }

  /** Keeps optimistic writes for good. */
  confirm(writes: ReadonlySet<Write>): void {
    if (this.#pending.lifetime.closed) return;
    const related = relatedTo(writes, this.#pending.operations, this.#patches);
    const later = related.slice(related.findIndex(({ write }) => writes.has(write)));
    // With no confirmed write after them, they can run on the confirmed state as it is.
    const isLast = later.every(({ write }) => this.open.has(write));
    const own = later.filter(({ write }) => writes.has(write));
    for (const write of writes) this.open.delete(write);
    this.logged(isLast ? own : undefined);
    this.#pending.release();
    announceCause(this.#root, 'confirm', this.#root.present);
  }

  /** Takes optimistic writes back in one commit. Each is dropped, unless `successorOf` puts another in its place. */
  replace(
    writes: ReadonlySet<Write>,
    verb: string,
    successorOf?: (write: Write) => Write | undefined,
  ): void {
    const pending = this.#pending;
    if (pending.lifetime.closed) return;
    const revise = (operation: Operation): Operation[] => {
      const { write } = operation;
      if (!writes.has(write)) return [operation];
      // A dropped write runs once more as one that does nothing, which tells the features.
      const dropped = { write, update: (state: unknown) => state, writeSet: {} };
      const successor = successorOf?.(write);
      if (successor) this.open.add(successor);
      return successor ? [dropped, operationOf(successor)] : [dropped];
    };
    const update = rollBack(pending, this.#patches, writes, revise, !successorOf);
    for (const write of writes) this.open.delete(write);
    // What an undo gave on the confirmed state was worked out with the layers that are gone now.
    if (pending.operations.some(({ write }) => write.cause === 'undo')) this.logged();
    dispatch(this.#root, { update, cause: 'rollback', verb });
    pending.release();
  }

  /** Remote data goes underneath the layers that are open when it arrives, on every replay too. */
  #prepare(operation: Operation): void {
    if (!CAUSES[operation.write.cause].remote) return;
    const { update, write } = operation;
    const above = [...this.open];
    operation.update = (state, writeSet) => {
      const next = update(state, writeSet);
      const patches = this.#patchesOf(above.filter((write) => !this.#absent?.has(write)));
      let covered = cover(this.#root, state, next, patches, write.cause === 'merge');
      // Another tab or device has put its rows in order without knowing of the layers.
      if (CAUSES[write.cause].origin !== 'local') covered = normalize(this.#root, covered);
      if (covered !== next) writeSet.incomplete = true;
      return covered;
    };
  }

  #measure(commit: Commit): void {
    const patch = patchOf(commit);
    const { write } = patch.operation;
    if (write.cause === 'rename') {
      for (const layer of this.#patchesOf(this.open)) {
        this.#patches.set(layer.operation.write, renamed(layer, patch.edits));
      }
    }
    this.#patches.set(write, patch);
  }

  /** An undo restores what was displayed, and that may be what an open layer had written. */
  #runConfirmed(state: unknown, operation: Operation): unknown {
    const root = this.#root;
    const next = rerun(root, state, operation);
    if (operation.write.cause !== 'undo') return next;
    return this.#patchesOf(this.open).reduceRight(
      (value, { edits }) =>
        apply(value, invert(visibleEdits(edits, value, state, root.rules)), root.rules),
      next,
    );
  }

  #patchesOf(writes: Iterable<Write>): Patch[] {
    return [...writes].flatMap((write) => this.#patches.get(write) ?? []);
  }
}
