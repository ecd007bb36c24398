import type { Subscription } from 'rxjs';
import { Cause } from '../core/cause';
import { context } from '../core/context';
import { deliverAfter } from '../core/delivery';
import { dispatch } from '../core/dispatch';
import { addHooks } from '../core/root';
import { Operation, operationOf, Update, Write } from '../core/write';
import { changedPaths } from '../diff/diff';
import type { KeyPath } from '../diff/parts';
import { take } from '../diff/rebase';
import type { Scope } from '../places/scope';
import { report } from '../utils/report';
import { layersOf, OptimisticWrites } from './pending-writes';

/** How far a copy of a scope, in a storage or in a shared document, has followed the store. */
export class Cursor {
  /** The scope's part as the copy knows it. What differs from this is still to be sent. */
  base: unknown;
  /** The containers that were created or retracted since then, if `trackContainers` keeps them. */
  containers: KeyPath[] = [];
  /**
   * Set when the store has moved to another key. The cursor then works on this state, and not on
   * the store's.
   */
  detached?: { present: unknown };

  readonly #confirmedOnly: boolean;
  /** The write that is being received, with what hooks have wrapped around it. */
  #incoming?: Operation;

  /** With `confirmedOnly`, optimistic writes are sent only once they have succeeded. */
  constructor(
    readonly scope: Scope,
    confirmedOnly: boolean,
    readonly lifetime: Subscription,
  ) {
    const { root } = scope.place;
    this.#confirmedOnly = confirmedOnly;
    this.base = scope.get(root.present);
    const prepare = (operation: Operation): void => {
      if (this.isReceiving(operation.write)) this.#incoming = operation;
    };
    addHooks(root, { prepare }, lifetime);
  }

  /** The root state, leaving time travel aside. */
  get present(): unknown {
    return (this.detached ?? this.scope.place.root).present;
  }

  /** The store's optimistic writes, if any are open. */
  get layers(): OptimisticWrites | undefined {
    return this.detached ? undefined : layersOf(this.scope.place.root);
  }

  /** The root state that the copy should get. */
  get outgoing(): unknown {
    const layers = this.#confirmedOnly && this.layers;
    return layers ? layers.confirmed : this.present;
  }

  /** The scope's part as the copy should have it now. */
  get current(): unknown {
    return this.scope.get(this.outgoing, this.base);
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

  /**
   * Writes data that has come from the copy. `update` is an updater of the root state. `base` is
   * the scope's part as the copy now has it.
   */
  receive(update: Update, cause: Cause, verb: string, base: unknown): void {
    const { scope } = this;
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
}
