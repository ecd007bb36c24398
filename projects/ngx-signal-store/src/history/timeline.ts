import { stagedWrites } from '../core/batch';
import { CAUSES } from '../core/cause';
import { context } from '../core/context';
import { deliverAfter } from '../core/delivery';
import { dispatch } from '../core/dispatch';
import { causeOf, changes, Commit, Hooks, Root } from '../core/root';
import type { Write } from '../core/write';
import { pendingWrites } from '../pending/pending-writes';
import { Entry, replayable } from '../pending/replay';
import { Step, stepsOf } from '../pending/steps';
import { Delta, revert, Reverted } from './revert';
import { Scope } from './scope';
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
  /** The writes that are accounted for before their commit: undos, redos, and what preceded them in a batch. */
  readonly #recorded = new WeakSet<Write>();
  /** For each pending write, how to bring its delta up to date after a replay. */
  readonly #onReplay = new WeakMap<
    Write,
    (previous: unknown, state: unknown, dropped: boolean) => void
  >();

  constructor(scope: Scope, limit: number, groupMs: number) {
    this.done = new Stack(limit);
    this.undone = new Stack(limit);
    this.#scope = scope;
    this.#root = scope.place.root;
    this.#groupMs = groupMs;
  }

  display(commit: Commit): void {
    const scope = this.#scope;
    if (causeOf(commit) === 'travel') return this.#travel(commit);
    if (!changes(commit) && !pendingWrites.has(this.#root)) return;
    if (!scope.place.exists(commit.state)) return this.clear();
    if (CAUSES[causeOf(commit)].replayed) return this.#afterReplay(commit);

    // The writes of a batch may cancel each other out.
    const idle = commit.steps.length > 1 && !scope.diff(commit.previous, commit.state).length;
    let joins = this.#groupEnds > 0 && performance.now() < this.#groupEnds;
    let entries: Entry[] | undefined;
    for (const [at, step] of stepsOf(commit).entries()) {
      if (this.#recorded.has(step.write)) continue;
      const delta = this.#deltaOf(step, idle, () => (entries ??= replayable(commit))[at]);
      if (delta?.own) this.#addOwn(delta, joins);
      else if (delta) this.#addOthers(delta);
      joins ||= !!delta?.own;
    }
    if (!pendingWrites.has(this.#root)) this.#compact(commit.state);
  }

  #travel({ previous, state }: Commit): void {
    this.#addOthers({ diff: this.#scope.diff(previous, state), own: false });
    this.#compact(state);
  }

  replay(write: Write, previous: unknown, state: unknown, dropped: boolean): void {
    this.#onReplay.get(write)?.(previous, state, dropped);
  }

  restart(): void {
    this.clear();
  }

  /** Takes back the top step of one stack, and puts what that changed on the other. */
  move(verb: 'undo' | 'redo', from: Stack, to: Stack): boolean {
    const scope = this.#scope;
    const step = from.top;
    if (!step) return false;
    const pending = pendingWrites.get(this.#root);
    if (pending?.replayOwed) pending.replay();
    let result: Reverted | undefined;
    const update = (value: unknown): unknown => {
      result = revert(step, scope.pick(value), scope);
      return result.diff.length ? scope.fill(value, result.value) : value;
    };
    const write: Write = { update: scope.place.lift(update), cause: 'undo', verb };
    this.#recorded.add(write);
    if (context.batch) write.revoked = this.#catchUp(context.batch);

    const previous = this.#root.tree.value;
    let changed = false;
    // The stacks are updated before any listener runs.
    deliverAfter(() => {
      changed = dispatch(this.#root, write);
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
      if (write.cause === 'undo' && this.#recorded.has(write)) write.revoked = undefined;
    }
    this.done.clear();
    this.undone.clear();
    this.#groupEnds = 0;
  }

  /** What a write has changed within the scope, unless that is nothing and will stay so. */
  #deltaOf(step: Step, idle: boolean, entry: () => Entry): Delta | undefined {
    const scope = this.#scope;
    const { write } = step;
    const pending = pendingWrites.has(this.#root);
    const edits = scope.diff(step.previous, step.state);
    // A write that changes nothing now may do so when it is replayed.
    if (!edits.length && !pending) return undefined;
    const { origin, blind } = CAUSES[write.cause];
    const local = origin === 'local';
    const skipped = this.paused || this.skipped.has(write);
    const replays = local && skipped && !blind;
    const update = replays ? scope.updaterFor(entry(), step.previous) : undefined;
    const delta = { diff: edits, own: local && !skipped && !idle && edits.length > 0, update };
    if (pending) {
      let active = true;
      delta.update = update && ((value) => (active ? update(value) : value));
      this.#onReplay.set(write, (previous, state, dropped) => {
        delta.diff = scope.diff(previous, state);
        active = !dropped;
      });
    }
    return delta;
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
    this.done.compact(current, this.#scope);
    this.undone.compact(current, this.#scope);
  }

  /** Records the skipped writes of an open batch. The result puts both stacks back as they were. */
  #catchUp(staged: readonly Commit[]): () => void {
    const restores = [this.done.checkpoint(), this.undone.checkpoint()];
    for (const step of staged.filter(({ root }) => root === this.#root).flatMap(stepsOf)) {
      const { write } = step;
      if (this.#recorded.has(write) || !this.skipped.has(write)) continue;
      const delta = this.#deltaOf(step, false, () => write);
      if (delta) this.#addOthers(delta);
      this.#recorded.add(write);
      restores.push(() => this.#recorded.delete(write));
    }
    return () => restores.forEach((restore) => restore());
  }
}
