import { Subscription } from 'rxjs';
import { context } from '../core/context';
import { dispatch } from '../core/dispatch';
import { addHooks, causeOf, Commit } from '../core/root';
import type { Operation, Write } from '../core/write';
import { rebase } from '../diff/rebase';
import { share } from '../diff/share';
import { epochOf } from '../logout/epoch';
import type { Scope } from '../places/scope';
import { attempt } from '../utils/attempt';
import { OptimisticWrites, PendingWrites, pendingWrites } from './pending-writes';
import { rerun } from './replay';

/** Is told how a call that has succeeded changes the part that the scope used to hold. */
type OnSuccess = (from: unknown, to: unknown) => void;

/**
 * Takes the open calls out of a scope that is about to hold other data. Their optimistic writes, and
 * those of their success, then change only the rest of the store. The result ends with the last call.
 */
export function withdrawCalls(scope: Scope, onSuccess: OnSuccess): Subscription {
  const { root } = scope.place;
  context.batch?.commitEarly(root);
  const pending = pendingWrites.get(root);
  if (!pending?.layers?.open.size) return Subscription.EMPTY;
  const { lifetime } = new WithdrawnCalls(scope, pending, pending.layers, onSuccess);
  const { present, rules } = root;
  const state = share(present, pending.replay(), rules);
  dispatch(root, {
    update: (current) => rebase(current, present, state, rules),
    cause: 'rollback',
    verb: 'withdraw',
  });
  return lifetime;
}

/** A copy of the log, in which the calls still write to the scope's old data. */
class WithdrawnCalls {
  readonly lifetime = new Subscription();

  readonly #scope: Scope;
  readonly #layers: OptimisticWrites;
  readonly #onSuccess: OnSuccess;
  readonly #base: unknown;
  readonly #log: Operation[];
  readonly #calls: Set<Write['call']>;
  readonly #open: Set<Write>;
  /** The writes of the log that are open or have failed. */
  readonly #leftOut: Set<Write>;
  /** The writes of a success, until their commit adds them to the log. */
  readonly #prepared = new WeakMap<Write, Operation>();
  #confirmed: unknown;

  constructor(
    scope: Scope,
    pending: PendingWrites,
    layers: OptimisticWrites,
    onSuccess: OnSuccess,
  ) {
    [this.#scope, this.#layers, this.#onSuccess] = [scope, layers, onSuccess];
    [this.#open, this.#leftOut] = [new Set(layers.open), new Set(layers.open)];
    this.#base = pending.base;
    this.#log = pending.operations.map((each) =>
      layers.open.has(each.write) ? this.#confine(each) : each,
    );
    this.#confirmed = this.#replay();
    this.#calls = new Set(Array.from(layers.open, ({ call }) => call));
    for (const call of this.#calls) {
      call?.add(() => this.#calls.delete(call) && !this.#calls.size && this.#endSoon());
    }
    const prepare = (operation: Operation): void => {
      const { write } = operation;
      if (this.#calls.has(write.call)) this.#prepared.set(write, this.#confine(operation));
    };
    addHooks(pending.root, { prepare, record: (commit) => this.#record(commit) }, this.lifetime);
    epochOf(pending.root).add(this.lifetime);
  }

  /** Keeps an operation out of the scope, and gives it as it was. */
  #confine(operation: Operation): Operation {
    const original = { ...operation };
    operation.update = (state) =>
      this.#scope.set(original.update(state, {}), this.#scope.get(state));
    return original;
  }

  #record(commit: Commit): void {
    const ended = [...this.#open].filter((write) => !this.#layers.open.has(write));
    const kept = causeOf(commit) === 'confirm' ? ended : [];
    const added = commit.operations.flatMap(({ write }) => this.#prepared.get(write) ?? []);
    for (const write of ended) this.#open.delete(write);
    for (const write of kept) this.#leftOut.delete(write);
    for (const operation of added) this.#log.push(operation);
    if (!kept.length && !added.length) return;
    const from = this.#confirmed;
    this.#confirmed = this.#replay();
    this.#onSuccess(from, this.#confirmed);
  }

  /** The scope's old part, with the calls that have succeeded. */
  #replay(): unknown {
    let state = this.#base;
    for (const operation of this.#log.filter(({ write }) => !this.#leftOut.has(write))) {
      // It may need what a write that is left out has added.
      attempt(() => (state = rerun(this.#scope.place.root, state, operation)));
    }
    return this.#scope.get(state);
  }

  /** A call that ends inside a batch is confirmed only after that. */
  #endSoon(): void {
    queueMicrotask(() => this.lifetime.unsubscribe());
  }
}
