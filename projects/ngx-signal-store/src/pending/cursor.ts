import type { Subscription } from 'rxjs';
import { Cause, CAUSES } from '../core/cause';
import { containersOf, writtenWhole } from '../core/containers';
import { context } from '../core/context';
import { deliverAfter } from '../core/delivery';
import { dispatch } from '../core/dispatch';
import { editsOf } from '../core/edits';
import { addHooks, Commit } from '../core/root';
import { Operation, operationOf, Update, Write } from '../core/write';
import { changedPaths } from '../diff/diff';
import { KeyPath, startsWith } from '../diff/parts';
import { take } from '../diff/rebase';
import type { Scope } from '../places/scope';
import { report } from '../utils/report';
import { layersOf, OptimisticWrites } from './pending-writes';

/** How far a copy of a scope, in a storage or in a shared document, has followed the store. */
export class Cursor {
  /** The scope's part as the copy knows it. What differs from this is still to be sent. */
  base: unknown;
  /** The containers that were created or retracted since then. */
  containers: KeyPath[] = [];
  /** Once the store has moved on: the root state that the cursor keeps to. */
  detached?: { present: unknown };

  readonly #scope: Scope;
  readonly #confirmedOnly: boolean;
  /** The containers that each optimistic write has replaced or removed. */
  readonly #ended = new WeakMap<Write, KeyPath[]>();
  /** The write that has added each of the `containers`. */
  readonly #creators = new WeakMap<KeyPath, Write>();
  /** The write that is being received, with what hooks have wrapped around it. */
  #incoming?: Operation;

  /** With `confirmedOnly`, optimistic writes are sent only once they have succeeded. */
  constructor(scope: Scope, confirmedOnly: boolean, lifetime: Subscription) {
    const { root } = scope.place;
    this.#scope = scope;
    this.#confirmedOnly = confirmedOnly;
    this.base = scope.get(root.present);
    const prepare = (operation: Operation): void => {
      if (this.isReceiving(operation.write)) this.#incoming = operation;
    };
    addHooks(root, { prepare, run: (commit) => this.#noteContainers(commit) }, lifetime);
  }

  /** The root state, leaving time travel aside. */
  get present(): unknown {
    return (this.detached ?? this.#scope.place.root).present;
  }

  /** The store's optimistic writes, if any are open. */
  get layers(): OptimisticWrites | undefined {
    return this.detached ? undefined : layersOf(this.#scope.place.root);
  }

  /** The root state that the copy should get. */
  get outgoing(): unknown {
    const layers = this.#confirmedOnly && this.layers;
    return layers ? layers.confirmed : this.present;
  }

  /** The scope's part as the copy should have it now. */
  get current(): unknown {
    return this.#scope.get(this.outgoing, this.base);
  }

  /** Whether a batch is open. If it were taken back, it would take along what was received meanwhile. */
  get blocked(): boolean {
    return !!context.batch;
  }

  /** Whether a write is the one that `receive` is making. */
  isReceiving(write: Write): boolean {
    return write === this.#incoming?.write;
  }

  /** Gives a function to call once the copy has got `current` as it is now. */
  sending(current: unknown): () => void {
    // The containers of an open optimistic write are needed again when that is sent.
    const sent = new Set(this.layers ? [] : this.containers);
    return () => {
      this.base = current;
      this.containers = this.containers.filter((path) => !sent.has(path));
    };
  }

  /** Writes what has come from the copy, with an updater of the root state. Without the unsent changes, the scope's part then is `base`. */
  receive(update: Update, cause: Cause, verb: string, base: unknown): void {
    const scope = this.#scope;
    const { root } = scope.place;
    const previous = this.present;
    // Listeners wait, because what they write is to be sent.
    deliverAfter(() => {
      this.#incoming = operationOf({ update, cause, verb });
      try {
        if (this.detached) this.detached.present = this.#incoming.update(previous, {});
        else dispatch(root, this.#incoming.write);
      } catch (error) {
        // A plugin's throw counts as its veto.
        report(root.injector, error);
      }
      // What a plugin has refused or amended is no edit of the user's, and is not sent back.
      const intended = scope.get(this.#incoming.update(previous, {}));
      const interference = changedPaths(intended, scope.get(this.present), scope.rules());
      this.base = interference.length
        ? take(base, this.current, interference, scope.rules())
        : base;
      this.#incoming = undefined;
    });
  }

  #noteContainers(commit: Commit): void {
    const scope = this.#scope;
    const { path } = scope;
    const [operation] = commit.operations;
    const { write } = operation;
    const { replayed } = CAUSES[write.cause];
    // If the write runs again because it was rolled back, the containers that it ended count again.
    const ended = !commit.branch && this.#ended.get(write);
    if (ended) this.containers = this.containers.concat(ended);
    const found = containersOf(commit, path);
    const edits = found.length || this.containers.length ? editsOf(commit, scope) : [];
    if (!edits.length) return;
    // What is written whole, or removed, is no longer a container that merges.
    const replaced = [
      ...edits.filter(({ container }) => !container).map((edit) => [...path, ...edit.path]),
      ...writtenWhole(operation),
    ];
    // A write that runs again on the confirmed state came before any that is still missing from it.
    const isLater = (inner: KeyPath): unknown =>
      commit.branch && this.layers?.open.has(this.#creators.get(inner) as Write);
    const ends = (inner: KeyPath): boolean =>
      !replayed &&
      !isLater(inner) &&
      replaced.some((outer) => startsWith([...path, ...inner], outer));
    if (this.layers?.open.has(write)) this.#ended.set(write, this.containers.filter(ends));
    for (const inner of found) this.#creators.set(inner, write);
    this.containers = this.containers.filter((inner) => !ends(inner)).concat(found);
  }
}
