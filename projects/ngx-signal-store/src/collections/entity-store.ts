import { computed, isSignal, Signal } from '@angular/core';
import type { Cause } from '../core/cause';
import { Watch } from '../core/watch';
import type { Update, Updater, WriteSet } from '../core/write';
import { layersOf } from '../pending/pending-writes';
import { listSignal } from '../places/list-signal';
import { orEmpty } from '../places/or-empty';
import { pathOf, PLACE } from '../places/place';
import type { Target } from '../places/target';
import type { Shape } from '../stores/options';
import type { Optional, Changes } from '../stores/signal-store';
import { StoreOptions, ValueStore } from '../stores/value-store';
import { merging } from '../stores/writes';
import { listIn } from '../utils/arrays';
import { SignalStoreError } from '../utils/errors';
import type { Dictionary } from '../utils/objects';
import { editing, inserted, moved, movedOver, updated, without } from './lists';
import { manageList } from './manage-list';
import { peek, Row, RowSlice, rowSlice } from './row';
import { startsWith } from '../diff/parts';
import { sameId } from '../diff/row-index';
import { Rows } from './rows';

/** The type of a row's id. */
export type EntityId = string | number;

/** The type of a row's `id` field, if it has one. */
export type IdOf<T> =
  | (T extends { id: infer Id extends EntityId } ? Id : EntityId)
  // The same type in a form that TypeScript can work with while `T` is generic.
  | (T[keyof T & 'id'] & EntityId);

/** Selects rows by one id, by several ids or by a predicate. */
export type RowSelector<T, Id> = Id | readonly Id[] | ((row: T) => boolean);

/** The options of an `EntityStore`. */
export interface EntityOptions<T, Id extends EntityId = IdOf<T>> extends StoreOptions<T[]> {
  /** Returns a row's id. Default: `(row) => row.id`. */
  id?: (row: T) => Id;
  /** Keeps the rows in this order. A write through `setState` or a parent store is not sorted. */
  sort?: (a: T, b: T) => number;
}

/**
 * A store for a list of rows with ids. The state is a plain array, and each row has its own signal.
 *
 * @example
 * const todos = new EntityStore<Todo>([]);
 * todos.add({ id: 1, title: 'Write', done: false });
 * todos.update(1, { done: true });
 */
export class EntityStore<T, Id extends EntityId = IdOf<T>> extends ValueStore<T[]> {
  /** @internal */
  static override get storeShape(): Shape {
    return 'array';
  }

  readonly #rows: Rows<T, Id>;
  /** Keyed by node, so that a row's slice is let go with the row. */
  readonly #slices = new WeakMap<Watch, RowSlice<T>>();
  #ids?: Signal<Id[]>;
  #count?: Signal<number>;

  constructor(
    initial: readonly T[] | Target<readonly T[] | null | undefined>,
    options: EntityOptions<T, Id> = {},
  ) {
    const rows = new Rows<T, Id>(
      options.name ?? new.target.name,
      options.id ?? (idField as (row: T) => Id),
      options.sort,
    );
    if (Array.isArray(initial)) rows.checkNew(initial);
    super(
      Array.isArray(initial)
        ? rows.sorted(options.sort ? [...initial] : initial)
        : orEmpty(initial, listIn<T>(undefined)),
      options,
    );
    const place = this[PLACE];
    manageList(place, rows, !!options.id);
    place.owner.lifetime.add(() => {
      rows.transient = true;
      peek(() => place.watch().forget(rows));
    });
    this.#rows = rows;
  }

  /** A signal of the ids. It changes only when rows are added, removed or moved. */
  get ids(): Signal<Id[]> {
    const place = this[PLACE];
    return (this.#ids ??= listSignal(
      () => this.#rows.index.ids(listIn(place.watch().read())),
      place.root,
    ));
  }

  /** A signal of the number of rows. */
  get count(): Signal<number> {
    return (this.#count ??= computed(() => listIn(this[PLACE].watch().read()).length));
  }

  /** Returns the slice of a row, which follows the row when it moves. A plain id gives the same slice while the row exists. */
  item(id: NoInfer<Id> | Signal<NoInfer<Id> | null | undefined>): RowSlice<T> {
    const row = new Row<T>(this[PLACE], this.#rows, id);
    const node = isSignal(id) ? undefined : peek(() => row.watch());
    const slice = (node && this.#slices.get(node)) ?? rowSlice(row, node);
    if (node) this.#slices.set(node, slice);
    return slice;
  }

  /** Adds rows, at the end or at an index. Throws if an id is in use. */
  add(rows: T | readonly T[], { at = Infinity }: { at?: number } = {}): boolean {
    const added = toList(rows);
    const creates = added.map(this.#rows.index.idOf);
    // The result of inserting at an index depends on all other rows.
    const named = at === Infinity ? creates : undefined;
    return this.#edit('add', 'update', { named, creates }, (list) => {
      this.#rows.checkNew(added, list);
      return inserted(list, at, added);
    });
  }

  /**
   * Merges each row into the row with the same id, or adds it. With `replace`, it replaces the old row instead.
   * With `inPlaceOf`, one row takes the position of the row with that id, which goes.
   */
  upsert(
    rows: T | readonly T[],
    { replace, inPlaceOf }: { replace?: boolean; inPlaceOf?: Id } = {},
  ): boolean {
    const given = toList(rows);
    const { index, name } = this.#rows;
    const ids = given.map(index.idOf);
    const upserted = (list: T[]): T[] => {
      const changed = new Map<number, T>();
      const added = new Map<Id, T>();
      for (const row of given) {
        const id = index.idOf(row);
        const at = index.find(list, id);
        if (at >= 0) {
          changed.set(
            at,
            replace ? row : merging<T>(name, row).update(changed.get(at) ?? list[at], {}),
          );
        } else added.set(id, added.has(id) && !replace ? { ...added.get(id), ...row } : row);
      }
      this.#rows.checkNew([...added.values()]);
      return updated(list, changed, [...added.values()]);
    };
    if (inPlaceOf === undefined) {
      const reach = { named: ids, given: replace ? undefined : byId(ids, given) };
      return this.#edit('upsert', 'set', reach, upserted);
    }

    if (ids.length !== 1) {
      throw new SignalStoreError(
        'bad-argument',
        name,
        'With inPlaceOf, give upsert exactly one row.',
      );
    }
    const positionIn = (list: T[]): number =>
      sameId(ids[0], inPlaceOf) ? -1 : index.find(list, inPlaceOf);
    const place = this[PLACE];
    // An open call may have removed or edited a draft that does not show, and must then do so to the real row.
    const layers = layersOf(place.root);
    const states = [place.root.tree.value, layers?.confirmed];
    const draft = [...pathOf(place), inPlaceOf];
    const renames =
      states.some((state) => positionIn(listIn(peek(() => place.get(state)))) >= 0) ||
      (!sameId(ids[0], inPlaceOf) && !!layers?.edits().some(({ path }) => startsWith(path, draft)));
    const reach = { named: [...ids, inPlaceOf], creates: renames ? ids : undefined };
    return this.#edit('upsert', renames ? 'rename' : 'set', reach, (list) => {
      const next = upserted(list);
      const at = positionIn(next);
      return at < 0 ? next : movedOver(next, index.find(next, ids[0]), at);
    });
  }

  /** Merges changes into rows. Throws if that gives a row an id that is in use. */
  update<K extends keyof T>(
    which: RowSelector<T, Id>,
    changes: Changes<T, K> | ((row: T) => Changes<T, K>),
  ): boolean;
  /** Merges the `Partial` that a function returns into rows. */
  update<V extends Partial<T>>(
    which: RowSelector<T, Id>,
    changes: (row: T) => Optional<T, V>,
  ): boolean;
  /** Merges a `Partial` of a row into rows. */
  update<V extends Partial<T>>(which: RowSelector<T, Id>, changes: Optional<T, V>): boolean;
  // The first form again, because `Parameters` and spies see only the last one.
  update<K extends keyof T>(
    which: RowSelector<T, Id>,
    changes: Changes<T, K> | ((row: T) => Changes<T, K>),
  ): boolean;
  update(which: RowSelector<T, Id>, changes: unknown): boolean {
    const { index, name } = this.#rows;
    const { update, cause } = merging<T>(name, changes);
    if (typeof which !== 'object' && typeof which !== 'function') {
      return new Row<T>(this[PLACE], this.#rows, which).write({ update, cause, verb: 'update' });
    }
    const chosen = typeof which === 'function' ? which : toList(which);
    const edit = (list: T[]): T[] => {
      const positions = this.#rows.positions(list, chosen);
      const changed = new Map(positions.map((at) => [at, update(list[at], {})]));
      const next = updated(list, changed);
      const renamed = (at: number): boolean => !sameId(index.idOf(next[at]), index.idOf(list[at]));
      if (positions.some(renamed)) this.#rows.checkNew(next);
      return next;
    };
    const named = Array.isArray(chosen) ? chosen : undefined;
    return this.#edit('update', cause, { named, given: () => changes as Dictionary }, edit);
  }

  /** Removes rows. An id that matches no row is ignored. */
  remove(which: RowSelector<T, Id>): boolean {
    const chosen = typeof which === 'function' ? which : toList(which);
    const ids = Array.isArray(chosen) ? chosen : undefined;
    return this.#edit('remove', ids ? 'remove' : 'update', { named: ids }, (list) =>
      without(list, this.#rows.positions(list, chosen)),
    );
  }

  /** Moves a row to an index. If the index is out of range, the row goes to the start or the end. */
  move(id: Id, index: number): boolean {
    if (this.#rows.sort) {
      throw new SignalStoreError(
        'bad-argument',
        this.#rows.name,
        'Cannot move a row in a store with the sort option. Change the field that it sorts by.',
      );
    }
    return this.#edit('move', 'update', {}, (list) => {
      const from = this.#rows.index.find(list, id);
      return from < 0 ? list : moved(list, from, index);
    });
  }

  /** Replaces all rows. Throws if an id occurs twice. */
  setAll(rows: readonly T[]): boolean {
    const copy = [...rows];
    this.#rows.check(copy);
    return this.#edit('setAll', 'set', {}, () => copy);
  }

  /** Removes all rows. */
  clear(): boolean {
    return this.#edit('clear', 'update', {}, () => []);
  }

  /** Edits the list, and puts what is known of the edit's rows into the write set. */
  #edit(
    verb: string,
    cause: Cause,
    { named, given, creates }: Pick<WriteSet, 'named' | 'given' | 'creates'>,
    edit: Updater<T[]>,
  ): boolean {
    const rows = this.#rows;
    const run = editing<T>((list) => rows.settle(list, edit(list)));
    const update: Update<T[]> = (list, writeSet) => {
      writeSet.axis = rows;
      writeSet.named = named;
      writeSet.given = given;
      writeSet.creates = creates;
      return run(list);
    };
    return this[PLACE].write({ update, cause, verb });
  }
}

/** Not a closure of the constructor, or the rules that outlive a store would keep all of it in memory. */
function idField(row: unknown): unknown {
  return (row as { id: unknown }).id;
}

/** Looks rows up by id. The index is built only if someone asks. */
function byId(ids: readonly unknown[], rows: readonly unknown[]): WriteSet['given'] {
  let index: Map<unknown, unknown> | undefined;
  return (id) => (index ??= new Map(ids.map((id, at) => [id, rows[at]]))).get(id) as Dictionary;
}

/** Always a copy, since an updater may run again after the caller has changed its array. */
function toList<T>(oneOrMany: T | readonly T[]): T[] {
  return Array.isArray(oneOrMany) ? [...oneOrMany] : [oneOrMany as T];
}
