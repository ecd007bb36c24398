import { untracked } from '@angular/core';
import { CAUSES, isDirect } from '../core/cause';
import { context } from '../core/context';
import { deliverAfter } from '../core/delivery';
import { dispatch } from '../core/dispatch';
import { editsOf } from '../core/edits';
import { causeOf, changes, Commit, Hooks, Root } from '../core/root';
import type { Operation, Updater, Write } from '../core/write';
import type { Diff, Edit } from '../diff/diff';
import { ABSENT, POSITION } from '../diff/parts';
import { layersOf, pendingWrites } from '../pending/pending-writes';
import type { Scope } from '../places/scope';
import { sameItems } from '../utils/arrays';
import { reanchor } from './anchors';
import { updaterIn } from './in-scope';
import { Delta, onBranch, revert, Reverted } from './revert';
import { Stack } from './stack';

/** What a timeline knows of one write. */
interface Tracked {
  readonly delta: Delta;
  /** Whether the delta still waits for its commit, to go on the stacks. */
  waiting: boolean;
  /** Whether it gives a row its real id. */
  readonly renames?: boolean;
  /** Is told each time that the write has run again. */
  onRun?(operation: Operation, branch?: object): void;
  /** For a skipped updater function: gives the updater of the scope that runs an operation. */
  updaterOf?(operation: () => Operation): Updater<unknown>;
}

/** Records the changes within a scope as steps, and moves steps between its two stacks. */
export class Timeline implements Hooks {
  readonly done: Stack;
  readonly undone: Stack;
  /** The writes that make no step. */
  readonly skipped = new WeakSet<Write>();
  paused = false;

  readonly #scope: Scope;
  readonly #root: Root;
  readonly #groupMs: number;
  #groupEnds = 0;
  readonly #tracked = new WeakMap<Write, Tracked>();

  constructor(scope: Scope, limit: number, groupMs: number) {
    this.done = new Stack(limit);
    this.undone = new Stack(limit);
    this.#scope = scope;
    this.#root = scope.place.root;
    this.#groupMs = groupMs;
  }

  run(commit: Commit): void {
    const [operation] = commit.operations;
    const { write } = operation;
    if (CAUSES[write.cause].isReplay) return;
    const edits = editsOf(commit, this.#scope);
    const known = this.#tracked.get(write);
    const { branch } = commit;
    if (branch) {
      if (!known) return;
      const update = known.updaterOf?.(() => operation);
      known.delta.confirmed = { branch, delta: { diff: edits, own: false, update } };
      known.onRun?.(operation, branch);
    } else if (known) {
      if (!edits.length) reanchor(known.delta.diff, this.#deltasAfter(write));
      known.delta.diff = edits;
      known.onRun?.(operation);
    }
    // A write that changes nothing now may do so when it is replayed.
    else if (edits.length || pendingWrites.has(this.#root)) {
      this.#track(operation, edits, commit.previous);
    }
  }

  display(commit: Commit): void {
    const scope = this.#scope;
    const pending = pendingWrites.has(this.#root);
    if (!changes(commit) && !pending) return;
    const cause = causeOf(commit);
    if (cause !== 'travel' && !scope.place.exists(commit.state)) return this.clear();
    if (CAUSES[cause].isReplay) return this.#afterReplay(commit);

    // The writes of a batch may cancel each other out.
    const idle = commit.operations.length > 1 && !editsOf(commit, scope).length;
    let joins = this.#groupEnds > 0 && performance.now() < this.#groupEnds;
    for (const tracked of this.#waiting(commit.operations)) {
      const { delta } = tracked;
      tracked.waiting = false;
      delta.own &&= !idle && delta.diff.length > 0;
      if (delta.own) this.#addOwn(delta, joins);
      else this.#addOthers(delta);
      joins ||= delta.own;
      if (tracked.renames) this.#forgetCreation(delta.diff);
    }
    if (!pending) this.#compact(commit.state);
  }

  /** Takes back the top step of one stack, and puts what that changed on the other. */
  move(verb: 'undo' | 'redo', from: Stack, to: Stack): boolean {
    const scope = this.#scope;
    if (!from.size()) return false;
    const revoked = context.batch && this.#catchUp(context.batch.operations(this.#root));
    const deltas = from.top;
    let result: Reverted | undefined;
    const update = scope.lift((part, writeSet) => {
      result = revert(onBranch(deltas, layersOf(this.#root)?.branch), part, scope);
      writeSet.containers = result.containers;
      return result.changed ? result.value : part;
    });
    const write: Write = { update, cause: 'undo', verb };
    const delta: Delta = { diff: [], own: true };
    let kept: Delta[] | undefined;
    const onRun = (operation: Operation, branch?: object): void => {
      const latest = result as Reverted;
      if (!kept) [kept, operation.revoked] = [latest.kept, revoked];
      if (!branch) delta.containers = latest.containers;
      kept.forEach((other, at) => {
        if (branch) other.confirmed = { branch, delta: latest.kept[at] };
        else other.diff = latest.kept[at].diff;
      });
    };
    this.#tracked.set(write, { delta, waiting: false, onRun });

    let changed = false;
    // The stacks are updated before any listener runs.
    deliverAfter(() => {
      changed = dispatch(this.#root, write);
      this.#groupEnds = 0;
      // A plugin, DevTools or the `equal` option has refused the write.
      if (!kept || (!changed && result?.changed)) return;
      from.pop(kept);
      // Under an open call, an undo that shows no change may still make one when the call fails.
      if (delta.diff.length || pendingWrites.has(this.#root)) to.push(delta);
      if (!delta.diff.length) to.recount();
    });
    return changed;
  }

  clear(): void {
    for (const operation of context.batch?.operations(this.#root) ?? []) {
      const tracked = this.#tracked.get(operation.write);
      // What was cleared stays cleared, even if the open batch is taken back.
      if (tracked && !tracked.waiting) operation.revoked = undefined;
      this.#tracked.delete(operation.write);
    }
    this.done.clear();
    this.undone.clear();
    this.#groupEnds = 0;
  }

  #track(operation: Operation, diff: Diff, previous: unknown): void {
    const { write } = operation;
    const { blind } = CAUSES[write.cause];
    const local = isDirect(write.cause);
    const skipped = this.paused || this.skipped.has(write);
    const updaterOf = local && skipped && !blind ? updaterIn(this.#scope, previous) : undefined;
    const update = updaterOf?.(() => operation);
    const delta = { diff, own: local && !skipped, update, call: write.call };
    // If the write is dropped, another operation takes the place of this one.
    const onRun = (latest: Operation, branch?: object): unknown => branch || (operation = latest);
    this.#tracked.set(write, {
      delta,
      waiting: true,
      renames: write.cause === 'rename',
      onRun: update && onRun,
      updaterOf,
    });
  }

  #waiting(operations: readonly Operation[]): Tracked[] {
    return operations
      .map(({ write }) => this.#tracked.get(write))
      .filter((tracked): tracked is Tracked => !!tracked?.waiting);
  }

  /** The deltas of the pending writes that came after one. */
  #deltasAfter(write: Write): Delta[] {
    const operations = pendingWrites.get(this.#root)?.operations ?? [];
    return operations
      .slice(
        operations.findIndex((operation) => operation.write === write) + 1 || operations.length,
      )
      .flatMap((operation) => this.#tracked.get(operation.write)?.delta ?? []);
  }

  #addOwn(delta: Delta, joins: boolean): void {
    const sameCall =
      delta.call && this.done.top.some(({ own, call }) => own && call === delta.call);
    if (sameCall || (joins && untracked(this.done.size))) this.done.append(delta);
    else this.done.push(delta);
    this.undone.clear();
    this.#groupEnds = this.#groupMs && performance.now() + this.#groupMs;
  }

  #addOthers(delta: Delta): void {
    this.done.append(delta);
    this.undone.append(delta);
  }

  /** Adding a row is no step any more once the row has another id, since an undo could not find it. */
  #forgetCreation(rename: Diff): void {
    const gone = rename.filter(({ path, to }) => to === ABSENT && path.at(-2) !== POSITION);
    const adds = ({ path, from }: Edit): boolean =>
      from === ABSENT && gone.some((edit) => sameItems(edit.path, path));
    this.done.disown(({ diff }) => diff.some(adds));
    this.#groupEnds = 0;
  }

  /** A first load or a rollback is no change of its own: the replay has updated the deltas. */
  #afterReplay({ root, operations }: Commit): void {
    this.done.recount();
    this.undone.recount();
    this.#groupEnds = 0;
    const { amendment } = operations[0];
    if (!amendment) return;
    const [previous, state] = amendment;
    this.#addOthers({
      diff: editsOf({ root, operations, previous, state }, this.#scope),
      own: false,
    });
  }

  #compact(state: unknown): void {
    const current = (): unknown => this.#scope.get(state);
    this.done.compact(current, this.#scope);
    this.undone.compact(current, this.#scope);
  }

  /** Records the skipped writes of an open batch. The result puts both stacks back as they were. */
  #catchUp(staged: readonly Operation[]): () => void {
    const restores = [this.done.checkpoint(), this.undone.checkpoint()];
    for (const tracked of this.#waiting(staged).filter(({ delta }) => !delta.own)) {
      tracked.waiting = false;
      this.#addOthers(tracked.delta);
      restores.push(() => (tracked.waiting = true));
    }
    return () => restores.forEach((restore) => restore());
  }
}
