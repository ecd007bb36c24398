import { Subscription } from 'rxjs';
import { dispatch } from '../core/dispatch';
import { addHooks, causeOf, Commit } from '../core/root';
import { Operation, operationOf, Update, Write } from '../core/write';
import { KeyPath, startsWith } from '../diff/parts';
import { rebase } from '../diff/rebase';
import { isSelected } from '../diff/selection';
import { share } from '../diff/share';
import { epochOf } from '../logout/epoch';
import type { Scope } from '../places/scope';
import { attempt } from '../utils/attempt';
import { register } from '../utils/lifetime';
import type { Layers } from './layers';
import type { Patch } from './patch';
import { PendingWrites, pendingWrites } from './pending-writes';
import { rerun } from './replay';

/** Is told how a call that has succeeded changes the part that the scope used to hold. */
type OnSuccess = (from: unknown, to: unknown) => void;

/**
 * Takes the open calls out of a scope that is about to hold other data. Their optimistic writes, and
 * those of their success, then change only the rest of the store. The result ends with the last call.
 * The store must have no writes in an open batch.
 */
export function withdrawCalls(scope: Scope, onSuccess: OnSuccess): Subscription {
  const { root } = scope.place;
  const pending = pendingWrites.get(root);
  const layers = pending?.layers as Layers | undefined;
  if (!pending || !layers?.open.size) return Subscription.EMPTY;
  const { lifetime } = new WithdrawnCalls(scope, pending, layers, onSuccess);
  const part = scope.get(layers.confirmed);
  const update: Update = (state) => scope.set(state, part);
  // On each replay, this hides what the operations before it do to the scope.
  const barrier = operationOf({ update, cause: 'sync' });
  pending.operations.push(barrier);
  layers.append([barrier]);
  const { present, rules } = root;
  dispatch(root, {
    update: (current) => rebase(current, present, update(present, {}), rules),
    cause: 'rollback',
    verb: 'withdraw',
  });
  return lifetime;
}

/** A copy of the log, in which the calls still write to the scope's old data. */
class WithdrawnCalls {
  readonly lifetime = new Subscription();

  readonly #scope: Scope;
  readonly #layers: Layers;
  readonly #onSuccess: OnSuccess;
  readonly #base: unknown;
  readonly #log: Operation[];
  readonly #calls: ReadonlySet<Subscription>;
  readonly #open: Set<Write>;
  /** The writes of the log that are open or have failed. */
  readonly #leftOut: Set<Write>;
  /** The writes of a success that are not committed yet, as they were before `#confine`. */
  readonly #prepared = new Map<Write, Operation>();
  #confirmed: unknown;

  constructor(scope: Scope, pending: PendingWrites, layers: Layers, onSuccess: OnSuccess) {
    [this.#scope, this.#layers, this.#onSuccess] = [scope, layers, onSuccess];
    [this.#open, this.#leftOut] = [new Set(layers.open), new Set(layers.open)];
    [this.#base, this.#log] = [pending.base, [...pending.operations]];
    this.#confirmed = this.#replay(this.#log);
    // An undo in `optimistic` is open too, but names no call.
    this.#calls = new Set([...layers.open].flatMap(({ call }) => call ?? []));
    for (const call of this.#calls) call.add(() => this.#endIfDone());
    const withdrawn = new Set(layers.open);
    const isOfSuccess = ({ call }: Write): boolean => !!call && this.#calls.has(call);
    // A write to the old data and one to the new have only the rest of the store in common.
    const mask = (patch: Patch, later: Write): Patch =>
      withdrawn.has(patch.operation.write) === isOfSuccess(later) ? patch : this.#outside(patch);
    const prepare = (operation: Operation): unknown =>
      isOfSuccess(operation.write) && this.#confine(operation);
    register(layers.masks, mask, this.lifetime);
    addHooks(pending.root, { prepare, record: (commit) => this.#record(commit) }, this.lifetime);
    epochOf(pending.root).add(this.lifetime);
  }

  /** Lets a write of a success read the scope's old part, and change only the rest of the store. */
  #confine(operation: Operation): void {
    const { update, write } = operation;
    const scope = this.#scope;
    const old = this.#replay([...this.#log, ...this.#prepared.values()]);
    this.#prepared.set(write, { ...operation });
    operation.update = (state, writeSet) =>
      this.#keepScope(state, update(scope.set(state, old), writeSet));
  }

  /** What a patch does outside the scope. */
  #outside({ operation, edits, reach }: Patch): Patch {
    const { path: own, selection } = this.#scope;
    const isInside = (path: KeyPath): boolean =>
      startsWith(path, own) && isSelected(path.slice(own.length), selection);
    const update: Update = (state) => this.#keepScope(state, operation.update(state, {}));
    return {
      operation: { ...operation, update },
      edits: edits.filter(({ path }) => !isInside(path)),
      reach,
    };
  }

  /** `next`, with the scope's part of `state`. */
  #keepScope(state: unknown, next: unknown): unknown {
    const scope = this.#scope;
    return share(state, scope.set(next, scope.get(state)), scope.place.root.rules);
  }

  #record(commit: Commit): void {
    const ended = [...this.#open].filter((write) => !this.#layers.open.has(write));
    const kept = causeOf(commit) === 'confirm' ? ended : [];
    const added = commit.operations.flatMap(({ write }) => this.#prepared.get(write) ?? []);
    this.#prepared.clear();
    for (const write of ended) this.#open.delete(write);
    for (const write of kept) this.#leftOut.delete(write);
    for (const operation of added) this.#log.push(operation);
    if (!ended.length && !added.length) return;
    const from = this.#confirmed;
    this.#confirmed = this.#replay(this.#log);
    this.#onSuccess(from, this.#confirmed);
    this.#endIfDone();
  }

  /** The scope's old part, with the calls that have succeeded. */
  #replay(operations: readonly Operation[]): unknown {
    let state = this.#base;
    for (const operation of operations.filter(({ write }) => !this.#leftOut.has(write))) {
      // It may need what a write that is left out has added.
      attempt(() => (state = rerun(this.#scope.place.root, state, operation)));
    }
    return this.#scope.get(state);
  }

  /** A call's writes close before it ends, or after that if it ends inside a batch. */
  #endIfDone(): void {
    if (this.#open.size || [...this.#calls].some(({ closed }) => !closed)) return;
    this.lifetime.unsubscribe();
  }
}
