import { computed, isSignal, Signal } from '@angular/core';
import type { IdOf } from '../collections/entity-store';
import { isId } from '../diff/parts';
import { listSignal } from '../places/list-signal';
import { Place } from '../places/place';
import { findPlace, ReadonlyTarget } from '../places/target';
import { listIn } from '../utils/arrays';
import { SignalStoreError } from '../utils/errors';
import { getKey } from '../utils/objects';
import { aggregate } from './aggregate';
import { Filter } from './filter';
import { Groups } from './groups';
import { Matches, trackMatches } from './matches';
import { sumOf } from './sum';

/** Which rows a live view shows. The callbacks must be pure, and may read signals. */
export interface LiveViewOptions<T> {
  /** Picks the matching rows. Default: all rows. */
  where?: (row: T) => unknown;
  /** Orders them. Rows that sort equal keep the order of the source. */
  sort?: (a: T, b: T) => number;
  /** How many matching rows are skipped. Default: 0. */
  offset?: number | (() => number);
  /** The most rows that are shown. Default: all. */
  limit?: number | (() => number);
}

/** A filtered and sorted list that is updated row by row. */
export interface LiveView<T, Id = IdOf<T>> {
  /** The matching rows within `offset` and `limit`. */
  readonly rows: Signal<T[]>;
  /** The ids of those rows. It changes only when rows are added, removed or moved. */
  readonly ids: Signal<Id[]>;
  /** The number of matching rows, before `offset` and `limit`. */
  readonly count: Signal<number>;
  /** Creates a signal of the total over all matching rows. */
  sum(fn: (row: T) => number): Signal<number>;
  /** Splits all matching rows into groups, by the key that `fn` gives. */
  groupBy<K>(fn: (row: T) => K): LiveGroups<T, K, Id>;
}

/** The groups of a live view. Keys compare as those of a `Map` do. */
export interface LiveGroups<T, K, Id = IdOf<T>> {
  /** The keys that have rows, in order of first appearance. */
  readonly keys: Signal<K[]>;
  /** The view of one group. It is always the same view, and is empty while no row has the key. */
  get(key: K): LiveView<T, Id>;
}

/** A list that a view can follow. A missing list counts as an empty one. */
type List<T> = readonly T[] | null | undefined;

/**
 * Filters, sorts and pages a list. After an edit, the callbacks run for the changed rows only.
 * Like `computed`, a view is lazy and needs no injection context.
 *
 * @example
 * readonly open = liveView(this.todos, { where: (todo) => !todo.done, limit: 50 });
 * readonly hours = this.open.sum((todo) => todo.hours);
 */
export function liveView<T, Id = IdOf<T>>(
  source: (ReadonlyTarget<List<T>> | Signal<List<T>>) & { readonly ids?: Signal<Id[]> },
  options?: LiveViewOptions<T>,
): LiveView<T, Id>;
export function liveView<T>(
  source: unknown,
  options: LiveViewOptions<T> = {},
): LiveView<T, unknown> {
  const place = findPlace<unknown>(source);
  const list: unknown = place?.signal() ?? source;
  if (!isSignal(list)) {
    throw new SignalStoreError(
      'bad-argument',
      'liveView',
      'The source must be a store, a slice or a signal that holds an array.',
    );
  }
  const filter = new Filter(options.where, options.sort);
  return viewOf(() => filter.update(toRows<T>(list())), options, place);
}

function viewOf<T>(
  read: () => Matches<T>,
  { offset = 0, limit = Infinity }: LiveViewOptions<T>,
  place: Place | undefined,
): LiveView<T, unknown> {
  const matches = trackMatches(read);
  const rows = listSignal(() => {
    const start = toCount(offset);
    return matches()
      .list.slice(start, start + toCount(limit))
      .map(({ row }) => row);
  }, place?.root);
  return {
    rows,
    ids: listSignal(() => idsOf(rows(), place), place?.root),
    count: computed(() => matches().list.size),
    sum: (fn) => sumOf(matches, fn),
    groupBy<K>(fn: (row: T) => K): LiveGroups<T, K, unknown> {
      const groups = aggregate(matches, fn, (keys, all) => new Groups(keys, all));
      const views = new Map<K, LiveView<T, unknown>>();
      return {
        keys: listSignal(() => [...groups().keys], place?.root),
        get(key) {
          if (!views.has(key)) {
            views.set(
              key,
              viewOf(() => groups().get(key), {}, place),
            );
          }
          return views.get(key) as LiveView<T, unknown>;
        },
      };
    },
  };
}

function toRows<T>(value: unknown): T[] {
  if (Array.isArray(value) || value === null || value === undefined) return listIn(value);
  throw new SignalStoreError(
    'bad-argument',
    'liveView',
    'The source does not hold an array. Pass the slice of the key that does.',
  );
}

/** A negative number, like `NaN`, counts as 0. */
function toCount(option: number | (() => number)): number {
  return Math.max(0, Math.trunc(typeof option === 'function' ? option() : option) || 0);
}

function idsOf(rows: readonly unknown[], place: Place | undefined): unknown[] {
  const idOf = place?.rules().idOf ?? ((row: unknown) => getKey(row, 'id'));
  const ids = rows.map((row) => idOf(row));
  if (ids.every(isId)) return ids;
  const advice =
    'A row has no id. Read rows instead of ids, or pass an EntityStore with the id option.';
  throw new SignalStoreError('bad-argument', 'liveView', advice);
}
