import type { Provider } from '@angular/core';
import { Cause, CAUSES } from '../core/cause';
import { addHooks, causeOf, Commit, Hooks, Root } from '../core/root';
import type { Operation, Write, WriteSet } from '../core/write';
import type { KeyPath } from '../diff/parts';
import { onEpochEnd } from '../logout/epoch';
import { layersOf } from '../pending/pending-writes';
import { ADD_KEEPER } from '../persistence/engine/keeper';
import { Part, pathOf, Place } from '../places/place';
import { attempt } from '../utils/attempt';
import { register } from '../utils/lifetime';
import { REPLY_CLOCK, ReplyClock } from './clock';
import { SavedStamps } from './saved-stamps';
import { Dating, narrowed, Touch } from './stamps';
import { Times } from './times';
import { touchesBetween } from './touches';

/**
 * A write with its own time, such as a reply. It also confirms the values of rows that it leaves
 * unchanged.
 */
export interface Dated extends Dating {
  /** Gives nothing if the write was passed over, as one for the last user is. */
  touches(): readonly Touch[] | undefined;
  /** For the reply to a patch: when that was sent, and which fields it had. */
  readonly patch?: { readonly sentAt: number; has(field: string): boolean };
}

/** The changes that are no writes of the app's. */
const UNCOUNTED: readonly Cause[] = ['load', 'transfer', 'start', 'switch', 'travel'];

const ledgers = /* @__PURE__ */ new WeakMap<Root, Ledger>();

/** Knows when each row and field in the lists of one root store was written, and by what. */
export class Ledger implements Hooks {
  readonly clock: ReplyClock;
  /** When it began to listen. */
  readonly since: number;
  times!: Times;
  /** Set if the store is saved. */
  saved?: SavedStamps;

  readonly #root: Root;
  /** The lists behind a lens, which the rules of the root do not lead to. Each has a path of its own making. */
  readonly #views = new Set<Place>();
  readonly #viewIds = new WeakMap<Place, number>();
  #viewCount = 0;
  /** What each write did when it last ran. */
  readonly #touches = new WeakMap<Write, readonly Touch[]>();
  readonly #dated = new WeakMap<Write, Dated>();
  /** The dating that `dating` has set for the next write. */
  #next?: Dated;
  /** The optimistic writes whose calls were open when last looked at. */
  readonly #open = new Set<Write>();

  /** The ledger of a store. It is created if the store has none. */
  static of(root: Root): Ledger {
    return ledgers.get(root) ?? new Ledger(root);
  }

  private constructor(root: Root) {
    this.#root = root;
    // A store's injector may belong to no app.
    this.clock = root.injector.get(REPLY_CLOCK, null) ?? new ReplyClock();
    this.since = this.clock.request();
    this.#restart();
    ledgers.set(root, this);
    // The hooks outlast the store, whose last save may still merge.
    addHooks(root, this);
    onEpochEnd(root, () => this.#restart(), root.lifetime);

    // All that is known of the earlier writes is that they have been made by now.
    const layers = layersOf(root);
    const confirmed = layers?.confirmed ?? root.present;
    this.#stamp(this.#between(root.first, confirmed), { time: this.clock.write(), kind: 'write' });
    for (const write of layers?.open ?? []) {
      const writeSet = {};
      const state = attempt(() => write.update(confirmed, writeSet)) ?? confirmed;
      this.#touches.set(write, this.#between(confirmed, state, write, writeSet));
      this.#open.add(write);
    }
  }

  /** The path under which the stamps of a list are kept. */
  pathOf(place: Place): KeyPath {
    const path = pathOf(place);
    if (!isBehindLens(place)) return path;
    if (!this.#viewIds.has(place)) {
      this.#viewIds.set(place, ++this.#viewCount);
      register(this.#views, place, place.owner.lifetime);
    }
    return [null, this.#viewIds.get(place), ...path];
  }

  /** What the open optimistic writes and the waiting calls do to a list. */
  openIn(list: KeyPath): Touch[] {
    const key = JSON.stringify(list);
    const { overlay, tree } = this.#root;
    return [...this.#open]
      .flatMap((write) => this.#touches.get(write) ?? [])
      .concat(overlay ? this.#between(overlay.value, tree.value) : [])
      .filter((touch) => JSON.stringify(touch.list) === key);
  }

  /** Runs `fn`, whose one write is dated as given. */
  dating(dated: Dated, fn: () => void): void {
    this.#next = dated;
    try {
      fn();
    } finally {
      this.#next = undefined;
    }
  }

  prepare(operation: Operation): void {
    const { write } = operation;
    if (write.cause === 'merge') this.saved?.arbitrate(operation);
    if (!this.#next || CAUSES[write.cause].immediate) return;
    this.#dated.set(write, this.#next);
    this.#next = undefined;
  }

  run({ operations: [{ write, writeSet, amendment }], previous, state, branch }: Commit): void {
    if (branch || UNCOUNTED.includes(write.cause)) return;
    const isPlain = !amendment && !this.#dated.has(write);
    const touches = this.#between(previous, state, write, isPlain ? writeSet : undefined);
    if (touches.length || !this.#open.has(write)) this.#touches.set(write, touches);
  }

  record(commit: Commit): void {
    const open = layersOf(this.#root)?.open;
    for (const { write } of commit.operations) {
      const touches = this.#touches.get(write) ?? [];
      const dated = this.#dated.get(write);
      if (open?.has(write)) this.#open.add(write);
      else this.#touches.delete(write);
      if (open?.has(write)) this.saved?.sendUndated(touches, 'open');
      else if (write.cause === 'rollback') this.saved?.sendUndated(touches, 'rollback');
      else if (write.cause === 'merge') this.#stampMerged(touches);
      else if (dated) this.#stampDated(touches, dated);
      else if (touches.length) this.#stamp(touches, { time: this.clock.write(), kind: 'write' });
    }
    const cause = causeOf(commit);
    if (cause !== 'confirm' && cause !== 'rollback') return;
    for (const write of this.#open) {
      if (open?.has(write) || !this.#open.delete(write) || cause === 'rollback') continue;
      this.#stamp(this.#touches.get(write) ?? [], { time: this.clock.write(), kind: 'call' });
    }
  }

  #between(from: unknown, to: unknown, write?: Write, writeSet?: WriteSet): Touch[] {
    const blind = write && CAUSES[write.cause].blind;
    const own = touchesBetween(from, to, this.#root.rules, writeSet && { writeSet, blind });
    const viewed = [...this.#views].flatMap((place) => {
      const path = this.pathOf(place);
      return (
        attempt(() =>
          touchesBetween(place.get(from), place.get(to), place.rules(), undefined, path),
        ) ?? []
      );
    });
    return viewed.length ? own.concat(viewed) : own;
  }

  #stamp(touches: readonly Touch[], dating: Dating): void {
    for (const touch of touches) this.times.add({ ...touch, ...dating });
    this.saved?.send(touches, dating);
  }

  /** Other tabs are not told of the rows that a read has left as they were, or each refetch would be a save. */
  #stampDated(changed: readonly Touch[], dated: Dated): void {
    const { time, kind, patch } = dated;
    let said = dated.touches();
    if (!said) return;
    if (patch) {
      // The server may have read the other fields before another tab's call reached it.
      const parts = (touches: readonly Touch[], isSent: boolean): Touch[] =>
        touches
          .map((touch) => narrowed(touch, (field) => patch.has(field) === isSent))
          .filter(({ fields = {} }) => Object.keys(fields).length);
      this.#stamp(parts(changed, false), { time: patch.sentAt, kind: 'reply' });
      for (const touch of parts(said, false)) this.times.add({ ...touch, time, kind: 'echo' });
      [changed, said] = [parts(changed, true), parts(said, true)];
    }
    this.#stamp(changed, { time, kind });
    if (kind !== 'reply') this.#stamp(said, { time, kind });
    else for (const touch of said) this.times.add({ ...touch, time, kind });
  }

  #stampMerged(touches: readonly Touch[]): void {
    for (const stamp of this.saved?.unexplained(touches) ?? []) this.times.add(stamp);
  }

  #restart(): void {
    this.times = new Times(() => this.clock.horizon());
    this.#open.clear();
    this.saved = SavedStamps.of(this.#root, this.times, this.clock);
  }
}

/** Makes a saved store date its writes before it has a query, if another tab has one. */
export const LEDGERS: Provider = { provide: ADD_KEEPER, useValue: (root: Root) => Ledger.of(root) };

function isBehindLens(place: Place | undefined): boolean {
  // A key of the state may have that name too.
  const isLens = place instanceof Part && place.key === 'lens' && place.axis.transient;
  return !!place && (isLens || isBehindLens(place.parent));
}
