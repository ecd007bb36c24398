import { computed, Signal } from '@angular/core';
import type { Subscription } from 'rxjs';
import { Axis, PROPERTY, SYMBOL } from './axis';
import type { Write } from './commit';
import { getKey } from './objects';
import type { Owner, Root } from './root';
import type { Watch } from './watch';
import { dispatch } from './write';

/** The key under which a store or a slice keeps its place. A symbol collides with no user's field. */
export const PLACE: unique symbol = /* @__PURE__ */ Symbol();

/**
 * A location in a root store's state. Every store and every slice is a view of one. This base
 * class stands for the whole of its parent or, without a parent, for the whole state.
 */
export class Place<T = unknown> {
  constructor(
    readonly root: Root,
    readonly owner: Owner,
    readonly parent?: Place,
  ) {}

  /** The node that holds the current value. Tracks whatever could make it another node. */
  watch(): Watch<T> {
    return (this.parent?.watch() ?? this.root.tree) as Watch<T>;
  }

  /** The value here in a given root state. */
  get(state: unknown): T {
    return (this.parent ? this.parent.get(state) : state) as T;
  }

  /** The value that `restartState` or `resetState` goes back to. */
  baseline(which: 'initial' | 'first'): T {
    return (this.parent ? this.parent.baseline(which) : this.root[which]) as T;
  }

  /** Turns a write to the value here into a write to the root state. */
  lift(write: Write<T>): Write {
    return this.parent?.lift(write as Write) ?? (write as Write);
  }

  /** The same location, as a store that is mounted on it sees it. */
  mounted(): Place<T> {
    return this;
  }

  /** For a location that depends on a signal: calls `moved` after each move, until `life` ends. */
  follow(moved: () => void, life: Subscription): void {
    this.parent?.follow(moved, life);
  }

  write(write: Write<T>): boolean {
    write.owner = this.owner;
    return !this.owner.life.over && dispatch(this.root, this.lift(write));
  }

  peek(): T {
    return this.get(this.root.tree.value);
  }

  signal(): Signal<T> {
    return computed(() => this.watch().read());
  }
}

/** One part of the value at another place. */
export class Part<T = unknown> extends Place<T> {
  declare readonly parent: Place;

  constructor(
    parent: Place,
    readonly axis: Axis,
    readonly key: unknown,
  ) {
    super(parent.root, parent.owner, parent);
  }

  override watch(): Watch<T> {
    return this.parent.watch().child(this.axis, this.key) as Watch<T>;
  }

  override get(state: unknown): T {
    return this.axis.get(this.parent.get(state), this.key) as T;
  }

  override baseline(which: 'initial' | 'first'): T {
    return this.axis.get(this.parent.baseline(which), this.key) as T;
  }

  override lift(write: Write): Write {
    const { axis, key } = this;
    const { update } = write;
    write.hint = { axis, keys: [key], next: write.hint };
    write.update = (whole) => {
      const part = axis.get(whole, key);
      const next = update(part);
      return Object.is(part, next) ? whole : axis.set(whole, key, next);
    };
    return this.parent.lift(write);
  }

  override mounted(): Place<T> {
    return new Part(this.parent.mounted(), this.axis, this.key);
  }
}

/** The place that a path of keys leads to. */
export function placeAt(place: Place, path: readonly PropertyKey[]): Place {
  for (const key of path) {
    place =
      typeof key === 'symbol' ? new Part(place, SYMBOL, key) : new Part(place, PROPERTY, `${key}`);
  }
  return place;
}

/** A read-only signal for a path of keys. */
export function signalAt(place: Place, path: readonly PropertyKey[]): Signal<unknown> {
  const { root, parent } = place;
  const [key] = path;
  // There are only so many declared keys, so their nodes can last. Reading such a node's own
  // signal saves a `computed`, which would be half the cost of a write.
  return !parent &&
    path.length === 1 &&
    typeof key === 'string' &&
    getKey(root.initial, key) !== undefined
    ? root.tree.own(key)
    : placeAt(place, path).signal();
}
