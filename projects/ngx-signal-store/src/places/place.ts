import { computed, isSignal, Signal, untracked } from '@angular/core';
import type { Subscription } from 'rxjs';
import { Axis, PROPERTY, SYMBOL } from '../core/axis';
import { context } from '../core/context';
import { dispatch } from '../core/dispatch';
import type { Owner } from '../core/owner';
import type { Root } from '../core/root';
import type { Watch } from '../core/watch';
import type { Update, Write } from '../core/write';
import type { Rules } from '../diff/rules';
import { attempt } from '../utils/attempt';
import { getKey } from '../utils/objects';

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

  /** How the values here are compared. A store adds what it knows. */
  rules(): Rules {
    return this.parent?.rules() ?? this.root.rules;
  }

  /** Whether the place exists in a root state. A row that was removed does not. */
  exists(state: unknown): boolean {
    return this.parent?.exists(state) ?? true;
  }

  /** Turns an updater of the value here into one of the root state. */
  lift(update: Update<T>): Update {
    return this.parent?.lift(update as Update) ?? (update as Update);
  }

  /** The same location, as a store that is mounted on it sees it. */
  mounted(): Place<T> {
    return this;
  }

  /** For a location that depends on a signal: calls `moved` after each move, until `lifetime` ends. */
  follow(moved: () => void, lifetime: Subscription): void {
    this.parent?.follow(moved, lifetime);
  }

  write({ update, cause, action, verb }: Write<T>): boolean {
    const { root, owner } = this;
    if (owner.lifetime.ended) return false;
    const write = { update: this.lift(update), cause, action, verb, owner };
    return (context.dispatch ?? dispatch)(root, context.describe?.(write, root) ?? write);
  }

  peek(): T {
    return this.get(this.root.tree.value);
  }

  signal(): Signal<T> {
    return computed(
      () => this.watch().read(),
      ...(typeof ngDevMode === 'undefined' || ngDevMode ? [{ debugName: debugNameOf(this) }] : []),
    );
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

  override rules(): Rules {
    return this.axis.rules?.(this.parent.rules(), this.key) ?? {};
  }

  override lift(update: Update<T>): Update {
    const { axis, key } = this;
    return this.parent.lift((whole, writeSet) => {
      writeSet.axis = axis;
      writeSet.keys = writeSet.named = [key];
      const part = axis.get(whole, key) as T;
      const next = update(part, (writeSet.inner = {}));
      return Object.is(part, next) ? whole : axis.set(whole, key, next);
    });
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

/** A key that is a signal shows as `*`, since it may not be readable yet. */
function debugNameOf(place: Place): string {
  const name = place.parent ? debugNameOf(place.parent) : place.root.name;
  return 'key' in place ? `${name}.${isSignal(place.key) ? '*' : String(place.key)}` : name;
}

/** The keys that lead to a place now. Those of a row that follows a signal can change. */
export function pathOf(place: Place | undefined): unknown[] {
  if (!place) return [];
  const path = pathOf(place.parent);
  if (!('key' in place)) return path;
  const { key } = place;
  return [...path, isSignal(key) ? attempt(() => untracked(key)) : key];
}
