import { untracked } from '@angular/core';
import { announceCause } from '../core/dispatch';
import { addHooks } from '../core/root';
import { Excerpts } from '../diff/excerpts';
import type { RowIndex } from '../diff/row-index';
import type { Rules } from '../diff/rules';
import { pathOf, Place } from '../places/place';
import { attempt } from '../utils/attempt';
import { editing } from './lists';
import { retire } from './retire';
import { peek } from './row';
import type { Rows } from './rows';

/** The `Rows` of the `EntityStore` at each place. */
export const rowsAt = /* @__PURE__ */ new WeakMap<object, unknown>();

/** How many stores are mounted on the list that each `Rules` are for. */
const mounts = /* @__PURE__ */ new WeakMap<Rules, number>();

/** Tells the root store how the list at `place` is keyed and sorted, for diffs and merges. */
export function manageList<T, Id>(place: Place<T[]>, rows: Rows<T, Id>, customIds: boolean): void {
  const { root, owner } = place;
  rowsAt.set(place, rows);
  const index = rows.index as RowIndex<unknown, unknown>;
  const idOf = safely(index.idOf);
  // The rules outlive the store, because recorded diffs name its rows by these ids.
  const rules: Rules = Object.assign(place.rules(), {
    customIds,
    idOf,
    sort: rows.sort,
    rows: new Excerpts(index, idOf),
  });
  mounts.set(rules, (mounts.get(rules) ?? 0) + 1);
  if (owner.lifetime !== root.lifetime) {
    owner.lifetime.add(() => {
      mounts.set(rules, (mounts.get(rules) as number) - 1);
      if (mounts.get(rules)) return;
      rules.rows = undefined;
      retire(root, pathOf(place));
    });
  }

  const sort = (state: unknown): unknown => {
    const sorting = (): unknown => place.lift(editing((list) => rows.sorted(list)))(state, {});
    return peek(sorting) ?? state;
  };
  if (rows.sort) addHooks(root, { normalize: sort }, owner.lifetime);
  else if (!customIds) return;
  // Synchronous storage was restored before this store existed.
  untracked(() => announceCause(root, 'declare', root.present));
}

/** A parent or storage may put anything into the list. That makes it one value, not an error. */
function safely<T>(idOf: (row: T) => unknown): (row: T) => unknown {
  return (row) => attempt(() => idOf(row));
}
