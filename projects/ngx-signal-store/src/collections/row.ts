import { effect, isSignal, Signal, untracked } from '@angular/core';
import type { Subscription } from 'rxjs';
import { Axis, PROPERTY } from '../core/axis';
import type { Watch } from '../core/watch';
import type { Update, WriteSet } from '../core/write';
import { declarePart, EVERY_ROW, Rules } from '../diff/rules';
import { Epoch, epochOf } from '../logout/epoch';
import { Part, Place } from '../places/place';
import { Slice, sliceAt } from '../places/slice';
import type { HOLDS } from '../places/target';
import { attempt } from '../utils/attempt';
import { Dictionary, getKey } from '../utils/objects';

/**
 * The slice of one row. It reads `undefined` while the row is absent, and setting `undefined`
 * removes the row. A store that is mounted on it holds a `T`, and keeps its last value.
 */
export interface RowSlice<T> extends Slice<T | undefined> {
  readonly [HOLDS]: T;
}

/** The place of a row, found by a key or by a signal of one. Writes to an absent row do nothing. */
export class Row<T> extends Place<T> {
  declare readonly parent: Place;

  constructor(
    list: Place,
    readonly axis: Axis,
    readonly key: unknown | Signal<unknown>,
  ) {
    super(list.root, list.owner, list);
  }

  override watch(): Watch<T> {
    const { axis, key } = this;
    return this.parent.watch().child(axis, isSignal(key) ? key() : key) as Watch<T>;
  }

  override get(state: unknown): T {
    return this.axis.get(this.parent.get(state), this.currentKey()) as T;
  }

  override baseline(which: 'initial' | 'first'): T {
    return this.axis.get(this.parent.baseline(which), this.currentKey()) as T;
  }

  override rules(): Rules {
    return declarePart(this.parent.rules(), EVERY_ROW);
  }

  override exists(state: unknown): boolean {
    return (
      this.axis.get(this.parent.get(state), this.currentKey()) !== undefined && super.exists(state)
    );
  }

  override lift(update: Update<T>): Update {
    return new Part<T>(this.parent, this.axis, this.currentKey()).lift((row, writeSet) => {
      if (row !== undefined) return update(row, writeSet);
      writeSet.given = (): Dictionary | undefined => fieldsWrittenBy(update as Update);
      return row;
    });
  }

  override mounted(): Place<T> {
    return new HeldRow(this.parent.mounted(), this.axis, this.key);
  }

  override follow(moved: () => void, lifetime: Subscription): void {
    super.follow(moved, lifetime);
    const { key, owner } = this;
    if (!isSignal(key) || owner.lifetime.closed) return;
    let last = this.currentKey();
    const follow = (): void => {
      const next = attempt(key);
      if (!Object.is(last, next)) untracked(moved);
      last = next;
    };
    const watcher = untracked(() =>
      effect(follow, { injector: owner.injector, manualCleanup: true }),
    );
    lifetime.add(() => watcher.destroy());
  }

  protected currentKey(): unknown {
    const { key } = this;
    return isSignal(key) ? peek(key) : key;
  }
}

/** The whole fields that an updater of a row writes, if it names them. */
function fieldsWrittenBy(update: Update): Dictionary | undefined {
  const writeSet: WriteSet = {};
  const row = attempt(() => update({}, writeSet));
  const { axis, named, inner } = writeSet;
  if (axis !== PROPERTY || !named || inner?.axis) return undefined;
  return Object.fromEntries(named.map((field) => [field, getKey(row, field as string)]));
}

/**
 * A row as a mounted store sees it. It keeps its last value when the row is removed, and its first
 * for `resetState`.
 */
class HeldRow<T> extends Row<T> {
  /** The row's latest node. It keeps its value when the row goes. */
  #node?: Watch<T>;
  /** The row's last value before it was removed and came back. */
  #before?: T;
  #first?: { key: unknown; value: T };
  /** The epoch in which the three values above were kept. */
  #epoch?: Epoch;

  constructor(list: Place, axis: Axis, key: unknown) {
    super(list, axis, key);
    // The row may go before it is ever read. A signal must wait: it may be a required input.
    if (!isSignal(key)) peek(() => this.#hold());
  }

  override watch(): Watch<T> {
    const node = this.#hold();
    const key = this.currentKey();
    const known = this.#first && Object.is(this.#first.key, key);
    if (!known && node.value !== undefined) this.#first = { key, value: node.value };
    return node;
  }

  override get(state: unknown): T {
    const last = this.#look();
    const row = super.get(state);
    if (row !== undefined) return row;
    return (super.get(this.root.tree.value) === undefined ? last : this.#before) as T;
  }

  override baseline(): T {
    this.#look();
    return this.#first?.value as T;
  }

  override lift(update: Update<T>): Update {
    this.#look();
    return super.lift(update);
  }

  override mounted(): Place<T> {
    return this;
  }

  #hold(): Watch<T> {
    const epoch = epochOf(this.root);
    // After a logout, forget the row's last value, so that the next user cannot see it.
    if (epoch !== this.#epoch) this.#node = this.#before = this.#first = undefined;
    this.#epoch = epoch;
    const node = super.watch();
    if (node.value !== undefined && node !== this.#node) {
      this.#before = this.#node?.value;
      this.#node = node;
    }
    return this.#node ?? node;
  }

  #look(): T | undefined {
    return peek(() => this.watch().value);
  }
}

/**
 * The slice of a row whose node is `node`. While the row is there, readers depend on that node alone.
 * That saves the memory of a `computed` for each row, and the time to run it.
 */
export function rowSlice<T>(row: Row<T>, node: Watch<T> | undefined): RowSlice<T> {
  let moving = false;
  for (let place: Place | undefined = row; place; place = place.parent) {
    moving ||= place instanceof Row && isSignal(place.key);
  }
  let search: Signal<T> | undefined;
  const read =
    node && !moving ? () => (node.attached ? node.read() : (search ??= row.signal())()) : undefined;
  return sliceAt(row, read) as unknown as RowSlice<T>;
}

/** Reads untracked. A required input throws until it is set; until then, its row counts as absent. */
export function peek<T>(read: () => T): T | undefined {
  return untracked(() => attempt(read));
}
