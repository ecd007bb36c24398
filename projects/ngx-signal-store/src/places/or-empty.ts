import { Watch } from '../core/watch';
import type { Update } from '../core/write';
import { PLACE, Place } from './place';
import { findPlace } from './target';

/** A place that reads as `empty` while its parent has no value. Nothing is written until it has an item. */
export class OrEmpty<T> extends Place<T> {
  declare readonly parent: Place<T | undefined>;
  #standIn?: Watch<T>;

  constructor(
    parent: Place,
    readonly empty: T,
  ) {
    super(parent.root, parent.owner, parent);
  }

  override watch(): Watch<T> {
    const node = this.parent.watch();
    if (node.value !== undefined && node.value !== null) return node as Watch<T>;
    node.read();
    return (this.#standIn ??= new Watch(this.empty));
  }

  override get(state: unknown): T {
    return this.parent.get(state) ?? this.empty;
  }

  override baseline(which: 'initial' | 'first'): T {
    return this.parent.baseline(which) ?? this.empty;
  }

  override lift(update: Update<T>): Update {
    return this.parent.lift((value, writeSet) => {
      const shown = value ?? this.empty;
      const next = update(shown, writeSet);
      return next === shown ? value : next;
    });
  }

  override mounted(): Place<T> {
    return new OrEmpty(this.parent.mounted(), this.empty);
  }
}

/** A collection's first argument. If it is a slice, the result reads as `empty` while the key is missing. */
export function orEmpty<T>(initial: unknown, empty: T): T {
  const place = findPlace(initial);
  return (place ? { [PLACE]: new OrEmpty(place, empty) } : initial) as T;
}
