import { context } from '../../core/context';
import { deliverAfter } from '../../core/delivery';
import { Commit, normalize, Root } from '../../core/root';
import type { Operation, Updater } from '../../core/write';
import { changedPaths, containersAmong, diff, pathsOf } from '../../diff/diff';
import { isMissing, KeyPath, POSITION, startsWith } from '../../diff/parts';
import { readPath } from '../../diff/read-path';
import { rebase, take } from '../../diff/rebase';
import { differIn } from '../../diff/selection';
import { share } from '../../diff/share';
import { Cursor } from '../../pending/cursor';
import { PendingWrites } from '../../pending/pending-writes';
import { replayAll } from '../../pending/replay';
import { originOf } from '../../places/change';
import type { Scope } from '../../places/scope';
import { sameItems } from '../../utils/arrays';
import type { Job } from '../../utils/job';
import type { Saved } from '../format/envelope';
import { joined, Receipts } from '../format/receipts';
import { validate } from '../format/schema';
import { ADD_KEEPER, Keeper } from './keeper';
import type { Slot } from './slot';

/** How finely a merge tells changes apart: fully, else by top-level key, else not at all. */
const DEPTHS = [Infinity, 1, 0];

/** What storage holds now, as the store should see it. */
export interface Incoming {
  /** The saved parts. What has not changed is shared with the stored ones. */
  readonly state: unknown;
  /** The paths that the new saves have written, if there may be more than the states show. */
  readonly touched?: readonly KeyPath[];
  /** The containers that they have created or retracted. Default: those among `touched`. */
  readonly containers?: readonly KeyPath[];
  /** Whether the state includes saves of this tab that storage lacks. */
  readonly mixed?: boolean;
  /** Is called if the store takes it. */
  accept?(): void;
}

/** What storage should hold next. */
export interface Outgoing {
  readonly state: unknown;
  /** The containers that its writes have created or retracted. */
  readonly containers: readonly KeyPath[];
  readonly times?: unknown;
  readonly receipts?: Receipts;
  done(): void;
  failed(): void;
}

/** A store's side of its saved data: what is still to be saved, and how what arrives is merged. */
export class Replica {
  readonly #root: Root;
  readonly #slot: Slot;
  #stored: unknown;
  /** The value of `#stored` before anything is loaded or saved. */
  readonly #unsaved: unknown;
  readonly #scope: Scope;
  /** Its `base` differs from `#stored` only if a plugin has refused or amended saved data. */
  readonly cursor: Cursor;
  /** Whether a write has changed a saved part since the last save. */
  #written = false;
  /** Whether storage needs a save even without a write: it lacks a change, or has an old version. */
  outdated = false;
  /** The writes made before the first load. Undefined after it. */
  #early?: PendingWrites;
  /** The same writes, if the store has moved to another key before the first load. */
  #earlyAtDetach?: { base: unknown; operations: readonly Operation[] };

  constructor(slot: Slot) {
    const { root, options, attached } = slot;
    this.#root = root;
    this.#slot = slot;
    this.#scope = slot.saved.scope;
    this.cursor = new Cursor(this.#scope, options.optimistic === false, attached);
    this.#stored = this.#unsaved = this.cursor.base;
    this.#early = PendingWrites.of(root);
    this.#early.loading = true;
  }

  /** The state that the first load starts from and the writes since, if that load is still to come. */
  get beforeLoad(): { base: unknown; operations: readonly Operation[] } | undefined {
    return this.#early ?? this.#earlyAtDetach;
  }

  /** A replica that has let go of its store has none, since that may have another user by now. */
  get keeper(): Keeper | undefined {
    return this.cursor.detached ? undefined : this.#slot.saved.keeper;
  }

  /** Whether a write is waiting to be saved. */
  get written(): boolean {
    return this.#written;
  }

  /** The saved parts as storage should hold them, before the unsaved writes. */
  get stored(): unknown {
    return this.#stored;
  }

  /** The saved parts of a state. */
  partsOf(state: unknown): unknown {
    return this.#scope.pick(state, this.#stored);
  }

  /** The saved parts of a state, with all that equals the stored parts taken from those. */
  shared(state: unknown): unknown {
    return share(this.#stored, this.partsOf(state), this.#root.rules, true);
  }

  /** Lets go of the store. What it has written is still saved, but nothing reaches it any more. */
  detach(): void {
    const { cursor } = this;
    const hidden = this.#slot.options.optimistic === false ? cursor.layers?.open : undefined;
    const early = this.#early && {
      base: this.#early.base,
      operations: this.#early.operations.filter(({ write }) => !hidden?.has(write)),
    };
    cursor.detached = { present: cursor.outgoing };
    this.#endLoading();
    this.#earlyAtDetach = early;
  }

  /** Takes note of a change to the store. Returns whether it is to be saved. */
  record(commit: Commit): boolean {
    const { previous, state } = commit;
    const saves = originOf(commit) !== 'storage' && differIn(previous, state, this.#slot.selection);
    this.#written ||= saves;
    return saves;
  }

  /** Drops the unsaved writes. Gives the saved parts that later ones count from. */
  discard(toDefaults?: boolean): unknown {
    const { initial, lifetime } = this.#root;
    // A logout does not restart a store that is destroyed.
    if (toDefaults && (this.cursor.detached || lifetime.closed)) {
      this.cursor.detached = { present: initial };
    }
    this.#written = false;
    this.#endLoading();
    return toDefaults ? this.#scope.pick(initial) : this.cursor.current;
  }

  /** Starts over on some saved parts. */
  reset(parts: unknown): void {
    this.#stored = this.cursor.base = parts;
    this.outdated = false;
  }

  /** Whether there is anything to save. */
  get due(): boolean {
    const { cursor } = this;
    const savesLayers = this.#slot.options.optimistic !== false;
    // Equal data is saved too, because the write may have changed a Map or a Date in place.
    if (this.outdated || this.keeper?.due || (this.#written && savesLayers)) return true;
    // A layer that covers another tab's value must not save itself again, or two tabs would never stop.
    if (savesLayers && cursor.layers) return false;
    return diff(cursor.base, cursor.current, this.#root.rules).length > 0;
  }

  /** What to save, if there is anything. */
  prepare(): Outgoing | undefined {
    if (!this.due) return undefined;
    const written = this.#written;
    const { base, current } = this.cursor;
    const sent = this.cursor.sending(current);
    const state = rebase(this.#stored, base, current, this.#root.rules);
    this.#written = false;
    return {
      state,
      containers: this.cursor.containers,
      times: this.keeper?.pack(),
      receipts: this.#slot.receipts,
      done: () => {
        sent();
        this.#stored = state;
        this.outdated = false;
      },
      failed: () => void (this.#written ||= written),
    };
  }

  /** Takes what some data holds beside its state, just before that is loaded or merged. */
  takeMetadata(saved: Saved, isFirst: boolean): void {
    const slot = this.#slot;
    slot.receipts = joined(slot.receipts, saved.receipts);
    if (slot.attached.closed) return;
    if (saved.times && !this.#root.lifetime.closed) slot.app.get(ADD_KEEPER, null)?.(this.#root);
    slot.last = { clock: saved.clock, times: saved.times };
    this.keeper?.receive(saved, isFirst);
  }

  /** Takes the first data, if there is any, with the writes made meanwhile run again on top. */
  load(saved: Saved | undefined): void {
    const root = this.#root;
    const early = this.#early;
    if (!saved) return this.#endLoading();
    const loaded = normalize(root, share(this.beforeLoad?.base, saved.state, root.rules, true));
    this.#stored = this.#scope.pick(loaded);
    if (early) root.first = loaded;
    const from = this.cursor.present;
    const to = early
      ? early.load(loaded)
      : replayAll(root, loaded, this.#earlyAtDetach?.operations ?? []);
    this.#written = differIn(loaded, to, this.#slot.selection);
    deliverAfter(() => {
      const update = (state: unknown): unknown => rebase(state, from, to, root.rules);
      this.cursor.receive(update, 'load', 'restore', this.#stored);
      this.#endLoading();
    });
  }

  /** The finest way to merge some data whose result passes the schema. */
  *depthFor(incomingAt: (depth: number) => Incoming): Job<number> {
    for (const depth of this.#slot.options.schema ? DEPTHS : []) {
      const incoming = incomingAt(depth);
      const { unsaved, update } = this.#plan(incoming, depth);
      const mixed = incoming.mixed || unsaved.length;
      if (!mixed || !(yield* validate(update(this.cursor.present), this.#slot)).issues) {
        return depth;
      }
    }
    return Infinity;
  }

  /** Merges what another tab has saved. Unsaved writes stay on top, since they are saved later. */
  merge(incoming: Incoming, depth = Infinity): void {
    const { state, touched, unsaved, update } = this.#plan(incoming, depth);
    const { rules } = this.#root;
    const base = rebase(this.cursor.base, this.#stored, state, rules);
    // If they have retracted a container that this tab is filling, its next save creates that again.
    const taken = containersAmong(touched).filter(
      (path) =>
        isMissing(readPath(state, rules)(path)[0]) &&
        unsaved.some((inner) => inner.length > path.length && startsWith(inner, path)),
    );
    this.cursor.containers = this.cursor.containers.concat(taken);
    this.outdated ||= !!incoming.mixed;
    this.#stored = state;
    incoming.accept?.();
    this.cursor.receive(update, 'merge', 'restore', base);
  }

  /** Takes the defaults for the saved parts, since the data was removed. Unsaved writes go too. */
  empty(): void {
    this.reset(this.discard());
    this.merge({ state: this.shared(this.#root.initial) });
  }

  /** Sorts what was restored before a sorted store was mounted on it. That is no change to save. */
  renormalize(): void {
    const root = this.#root;
    const state = this.#stored;
    const restored = state !== this.#unsaved || root.first !== root.initial;
    if (!restored || context.batch || normalize(root, state) === state) return;
    root.first = normalize(root, root.first);
    this.merge({ state });
  }

  /** Works out a merge: the new stored state, and the updater that brings it into the store. */
  #plan(incoming: Incoming, depth: number): Plan {
    const root = this.#root;
    const { rules } = root;
    const state = normalize(root, incoming.state);
    const theirs = incoming.containers ?? containersAmong(incoming.touched ?? []);
    const received = changedPaths(this.#stored, state, rules, theirs);
    const { touched = received } = incoming;

    // What optimistic writes show is left to their layers, so that a rollback reveals the new data.
    const shown = pathsOf(this.cursor.layers?.edits() ?? []);
    const direct =
      this.#slot.options.optimistic === false
        ? this.cursor.current
        : take(this.cursor.current, this.cursor.base, shown, rules);
    // An object that they have written whole is not blended with the one that this tab is filling.
    const containers = this.cursor.containers.filter(
      (path) => !touched.some((other) => sameItems(path, other)),
    );
    const unsaved = changedPaths(this.cursor.base, direct, rules, containers).map((path) =>
      path.slice(0, depth),
    );
    // A container that this tab has retracted, or whose creation is rolled back, still takes what arrives.
    const own = [...shown, ...unsaved].filter((path) => path.at(-1) === POSITION);
    const stored = this.#stored;
    // A store that is in step stays so by reference, which keeps the next comparison short.
    const lifted = this.#scope.lift((parts) =>
      !unsaved.length && this.#scope.pick(parts, stored) === stored
        ? state
        : take(take(parts, state, [...received, ...own], rules), parts, unsaved, rules),
    );
    const update = (current: unknown): unknown =>
      unsaved.length ? normalize(root, lifted(current, {})) : lifted(current, {});
    return { state, touched, unsaved, update };
  }

  #endLoading(): void {
    if (this.#early) this.#early.loading = false;
    this.#early?.release();
    this.#early = this.#earlyAtDetach = undefined;
  }
}

interface Plan {
  /** The merged state, with its sorted lists sorted. */
  readonly state: unknown;
  readonly touched: readonly KeyPath[];
  readonly unsaved: readonly KeyPath[];
  readonly update: Updater<unknown>;
}
