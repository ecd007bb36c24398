import { computed, Signal } from '@angular/core';
import type { Axis } from '../core/axis';
import type { Updater } from '../core/write';
import { orEmpty } from '../places/or-empty';
import { PLACE } from '../places/place';
import { sliceAt } from '../places/slice';
import type { Target } from '../places/target';
import type { Shape } from '../stores/options';
import { StoreOptions, ValueStore } from '../stores/value-store';
import { replacing } from '../stores/writes';
import { listIn } from '../utils/arrays';
import { editing, inserted, replaced } from './lists';
import { Row, RowSlice } from './row';

const INDEX: Axis<number> = {
  get: (list, index) => listIn(list)[index],
  set: (list, index, item) => replaced(listIn(list), index, item),
  // Removing an item moves those after it.
  affectsSiblings: (previous, list) => listIn(previous).length !== listIn(list).length,
};

/**
 * A store for a list whose items are identified by their index. For rows with ids, see `EntityStore`.
 *
 * @example
 * readonly tags = new ArrayStore(this.slice('tags'));
 */
export class ArrayStore<T> extends ValueStore<T[]> {
  /** @internal */
  static override get storeShape(): Shape {
    return 'array';
  }

  #length?: Signal<number>;

  constructor(
    initial: readonly T[] | Target<readonly T[] | null | undefined>,
    options?: StoreOptions<NoInfer<T>[]>,
  ) {
    super(orEmpty(initial, listIn<T>(undefined)), options);
  }

  /** A signal of the number of items. */
  get length(): Signal<number> {
    return (this.#length ??= computed(() => listIn(this[PLACE].watch().read()).length));
  }

  /** Creates the slice of the item at an index. */
  item(index: number | Signal<number>): RowSlice<T> {
    return sliceAt(new Row(this[PLACE], INDEX, index)) as RowSlice<T>;
  }

  /** Adds an item at the end. */
  push(item: T): boolean {
    return this.#write('push', (list) => inserted(list, Infinity, [item]));
  }

  /** Adds several items at the end. */
  pushAll(items: readonly T[]): boolean {
    const copy = [...items];
    return this.#write('pushAll', (list) => inserted(list, Infinity, copy));
  }

  /** Adds an item at the start. */
  unshift(item: T): boolean {
    return this.#write('unshift', (list) => inserted(list, 0, [item]));
  }

  /** Removes the last item. Like every write, it returns whether state changed. */
  pop(): boolean {
    return this.#write('pop', (list) => list.slice(0, -1));
  }

  /** Removes the first item. Like every write, it returns whether state changed. */
  shift(): boolean {
    return this.#write('shift', (list) => list.slice(1));
  }

  /** Inserts an item. If the index is out of range, the item goes to the start or the end. */
  insertAt(index: number, item: T): boolean {
    return this.#write('insertAt', (list) => inserted(list, index, [item]));
  }

  /** Replaces an item, if there is one at the index. */
  updateAt(index: number, item: T | Updater<T>): boolean {
    return this.#write('updateAt', (list) =>
      index in list
        ? Object.assign(list.slice(), { [index]: replacing<T>(item).update(list[index], {}) })
        : list,
    );
  }

  /** Removes an item, if there is one at the index. */
  removeAt(index: number): boolean {
    return this.#write('removeAt', (list) =>
      index in list ? replaced(list, index, undefined) : list,
    );
  }

  /** Removes the items that match a predicate. */
  removeWhere(predicate: (item: T, index: number) => boolean): boolean {
    return this.#write('removeWhere', (list) =>
      list.filter((item, index) => !predicate(item, index)),
    );
  }

  /** Removes all items. */
  clear(): boolean {
    return this.#write('clear', () => []);
  }

  #write(verb: string, edit: Updater<T[]>): boolean {
    return this[PLACE].write({ update: editing(edit), cause: 'update', verb });
  }
}
