import { Subscription } from 'rxjs';
import { Cause, CAUSES } from '../core/cause';
import { deliverAfter, enqueue } from '../core/delivery';
import { addHooks, Commit, Overlay, Root } from '../core/root';
import { Operation, operationOf, WriteSet } from '../core/write';
import { Diff, pathsOf } from '../diff/diff';
import { POSITION } from '../diff/parts';
import type { Layer } from './layer';
import { repeatedBy, shield } from './shield';

/** What to call a change of the layers, for listeners. */
export interface Label {
  readonly cause: Cause;
  readonly verb: string;
}

/** What a covered store needs of the layers on top of it. */
export interface Covering {
  /** Whether the stores show their confirmed states at the moment, without any layer. */
  readonly isLifted: boolean;
  /** Whether a layer is making its writes. */
  readonly isRunning: boolean;
  /** What some of the layers change in a store. */
  editsIn(root: Root, which?: (layer: Layer) => boolean): Diff;
  /** Brings the trees up to date with the states. */
  settle(): void;
  /** Tells listeners of what has changed without a commit. */
  announce(): void;
}

/**
 * A store with layers on top. Its tree holds what is shown, so its confirmed state is kept here.
 */
export class CoveredStore implements Overlay {
  value: unknown;
  displayed: unknown;
  /** When the layers last ran: the state, and what they made of it. */
  settled: { state: unknown; shown: unknown };
  /** Whether data from elsewhere has come since then. It may include a layer's writes. */
  hasReceived = false;
  /** Ends when the store is uncovered. */
  readonly lifetime = new Subscription();

  readonly #covering: Covering;
  readonly #shown = new WeakMap<Commit, Commit>();

  constructor(
    readonly root: Root,
    covering: Covering,
  ) {
    this.#covering = covering;
    this.value = root.tree.value;
    this.displayed = root.displayed;
    this.settled = { state: this.value, shown: this.value };
    root.overlay = this;
    const display = (commit: Commit): void => {
      this.shown(commit);
      // The layers that have run again may have changed other stores.
      enqueue(() => covering.announce());
    };
    addHooks(root, { prepare: (operation) => this.#prepare(operation), display }, this.lifetime);
    this.lifetime.add(() => (root.overlay = undefined));
  }

  update(state: unknown, writeSet?: WriteSet, inBatch?: boolean): void {
    this.value = state;
    if (this.#covering.isLifted) this.root.tree.update(state, writeSet, inBatch);
    else this.#covering.settle();
  }

  shown(commit: Commit): Commit {
    if (!this.#shown.has(commit)) {
      const previous = this.displayed;
      if (!this.#covering.isLifted) this.displayed = this.root.tree.value;
      this.#shown.set(commit, { ...commit, previous, state: this.displayed });
    }
    return this.#shown.get(commit) as Commit;
  }

  /** If listeners have not heard of what the tree holds, shows them a commit that leaves the state as it is. */
  announce(label: Label): void {
    const { root } = this;
    if (Object.is(this.displayed, root.tree.value)) return;
    const operations = [operationOf({ ...label, update: (state) => state })];
    const commit = { root, operations, previous: root.displayed, state: root.displayed };
    deliverAfter(() => root.hooks?.forEach((hooks) => hooks.display?.(commit, [commit])));
  }

  #prepare(operation: Operation): void {
    const [{ root }, covering, { cause }] = [this, this.#covering, operation.write];
    const { origin, remote, forced, blind } = CAUSES[cause];
    if (covering.isRunning) return;
    this.hasReceived ||= origin !== 'local';
    if (forced) return;
    // Another tab or device never shares the writes of a waiting call.
    if (remote && cause !== 'merge' && cause !== 'sync') {
      const held = pathsOf(covering.editsIn(root, (layer) => layer.holds()));
      shield(
        root,
        operation,
        held.filter((path) => !path.includes(POSITION)),
      );
    } else if (covering.isLifted) return;
    else if (origin === 'local' && blind) {
      shield(root, operation, repeatedBy(root, operation, covering.editsIn(root)));
    } else if (typeof ngDevMode === 'undefined' || ngDevMode) {
      // Only for its warning.
      if (cause === 'update') repeatedBy(root, operation, covering.editsIn(root));
    }
  }
}
