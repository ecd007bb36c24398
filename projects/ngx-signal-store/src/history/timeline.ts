import { stagedWrites } from '../core/batch';
import { context } from '../core/context';
import { deliverAfter } from '../core/delivery';
import type { Commit, Hooks, Root } from '../core/root';
import type { Write } from '../core/write';
import { pendingWrites } from '../pending/pending-writes';
import { Entry, replayable } from '../pending/replay';
import { narrowing, stepsOf } from '../pending/steps';
import { Delta, revert, Reverted } from './revert';
import type { Scope } from './scope';
import { Stack } from './stack';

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
  /** This history's own undos and redos. */
  readonly #moves = new WeakSet<Write>();
  /** For each pending write, how to bring its delta up to date after a replay. */
  readonly #onReplay = new WeakMap<Write, (previous: unknown, state: unknown) => void>();

  constructor(scope: Scope, limit: number, groupMs: number) {
    this.done = new Stack(limit);
    this.undone = new Stack(limit);
    this.#scope = scope;
    this.#root = scope.place.root;
    this.#groupMs = groupMs;
  }

  record(commit: Commit): void {
    const scope = this.#scope;
    if (!scope.place.exists(commit.state)) return this.clear();
    if (commit.writes[0].replayed) return this.#afterReplay(commit);

    // The writes of a batch may cancel each other out.
    const idle = commit.writes.length > 1 && !scope.diff(commit.previous, commit.state).length;
    const pending = pendingWrites.has(this.#root);
    let joins = this.#groupEnds > 0 && performance.now() < this.#groupEnds;
    let entries: Entry[] | undefined;
    for (const [at, step] of stepsOf(commit).entries()) {
      const { write } = step;
      if (this.#moves.has(write)) continue;
      const edits = scope.diff(step.previous, step.state, narrowing(step));
      // A write that changes nothing now may do so when it is replayed.
      if (!edits.length && !pending) continue;
      const local = (write.origin ?? 'local') === 'local';
      const skipped = this.paused || this.skipped.has(write);
      const own = local && !skipped && !idle && edits.length > 0;
      const replays = local && skipped && !write.plain && !write.outside;
      const delta: Delta = {
        diff: edits,
        own,
        update: replays
          ? scope.updaterFor((entries ??= replayable(commit))[at], step.previous)
          : undefined,
      };
      if (pending) {
        this.#onReplay.set(write, (previous, state) => (delta.diff = scope.diff(previous, state)));
      }
      if (own) this.#addOwn(delta, joins);
      else this.#addOthers(delta);
      joins ||= own;
    }
    if (!pending) this.#compact(commit.state);
  }

  idle(commit: Commit): void {
    if (pendingWrites.has(this.#root)) this.record(commit);
  }

  travel({ previous, state }: Commit): void {
    this.#addOthers({ diff: this.#scope.diff(previous, state), own: false });
    this.#compact(state);
  }

  replay(write: Write, previous: unknown, state: unknown): void {
    this.#onReplay.get(write)?.(previous, state);
  }

  logout(): void {
    this.clear();
  }

  /** Takes back the top step of one stack, and puts what that changed on the other. */
  move(verb: 'undo' | 'redo', from: Stack, to: Stack): boolean {
    const scope = this.#scope;
    const step = from.top;
    if (!step) return false;
    let result: Reverted | undefined;
    const update = (value: unknown): unknown => {
      result = revert(step, scope.pick(value), scope);
      return result.diff.length ? scope.fill(value, result.value) : value;
    };
    const write: Write = { update, verb, origin: 'history' };
    this.#moves.add(write);
    if (context.batch) write.revoked = this.#checkpoint();

    const previous = this.#root.tree.value;
    let changed = false;
    // The stacks are updated before any listener runs.
    deliverAfter(() => {
      changed = scope.place.write(write);
      this.#groupEnds = 0;
      // A plugin or DevTools has refused the write.
      if (!result || (!changed && result.diff.length)) return;
      const { kept } = result;
      const delta = { diff: scope.diff(previous, this.#root.tree.value), own: true };
      from.pop(kept);
      if (delta.diff.length) to.push(delta);
      this.#onReplay.set(write, (previous, state) => {
        delta.diff = scope.diff(previous, state);
        result?.kept.forEach(({ diff }, at) => (kept[at].diff = diff));
      });
    });
    return changed;
  }

  clear(): void {
    for (const write of stagedWrites() ?? []) {
      this.skipped.add(write);
      // What was cleared stays cleared, even if the open batch is taken back.
      if (this.#moves.has(write)) write.revoked = undefined;
    }
    this.done.clear();
    this.undone.clear();
    this.#groupEnds = 0;
  }

  #addOwn(delta: Delta, joins: boolean): void {
    if (joins && this.done.top) this.done.append(delta);
    else this.done.push(delta);
    this.undone.clear();
    this.#groupEnds = this.#groupMs && performance.now() + this.#groupMs;
  }

  #addOthers(delta: Delta): void {
    this.done.append(delta);
    this.undone.append(delta);
  }

  /** A first load or a rollback is no change of its own: the replay has updated the deltas. */
  #afterReplay({ proposed, state }: Commit): void {
    this.done.prune();
    this.undone.prune();
    this.#groupEnds = 0;
    if (state !== proposed) {
      this.#addOthers({ diff: this.#scope.diff(proposed, state), own: false });
    }
  }

  #compact(state: unknown): void {
    const current = (): unknown => this.#scope.get(state);
    this.done.compact(current, this.#scope.rules);
    this.undone.compact(current, this.#scope.rules);
  }

  /** Gives a function that puts both stacks back as they are now. */
  #checkpoint(): () => void {
    const restores = [this.done.checkpoint(), this.undone.checkpoint()];
    return () => restores.forEach((restore) => restore());
  }
}
