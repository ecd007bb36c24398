import type { Signal } from '@angular/core';
import type { ArrayStore } from './array-store';
import type { EntityStore } from './entity-store';

type ValueWrites = 'setState' | 'replaceState' | 'restartState' | 'resetState' | 'connect';
type KeyWrites = ValueWrites | 'set' | 'slice';
type RecordWrites = KeyWrites | 'setItem' | 'removeItem' | 'clear';
type EntityWrites =
  ValueWrites | 'item' | 'add' | 'upsert' | 'update' | 'remove' | 'move' | 'setAll' | 'clear';
type ArrayWrites =
  | ValueWrites
  | 'item'
  | 'push'
  | 'pushAll'
  | 'unshift'
  | 'pop'
  | 'shift'
  | 'insertAt'
  | 'updateAt'
  | 'removeAt'
  | 'removeWhere'
  | 'clear';
type HasAll<Keys extends string> = Record<Keys, unknown>;

/**
 * A store without the write methods of its base class. Its reads and its own members stay.
 *
 * @example
 * readonly cart: ReadonlyStore<CartStore> = inject(CartStore);
 */
export type ReadonlyStore<Store> =
  Store extends EntityStore<infer Row, infer Id>
    ? Omit<Store, EntityWrites> & {
        item(id: Id | Signal<Id | null | undefined>): Signal<Row | undefined>;
      }
    : Store extends ArrayStore<infer Item>
      ? Omit<Store, ArrayWrites> & {
          item(index: number | Signal<number>): Signal<Item | undefined>;
        }
      : Omit<
          Store,
          Store extends HasAll<RecordWrites>
            ? RecordWrites
            : Store extends HasAll<KeyWrites>
              ? KeyWrites
              : ValueWrites
        >;
