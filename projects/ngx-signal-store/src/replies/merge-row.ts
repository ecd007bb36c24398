import { ABSENT } from '../diff/parts';
import { share } from '../diff/share';
import { Dictionary, entriesOf, getKey, isPlain, withPrototypeOf } from '../utils/objects';
import { names, Stamp, UNKNOWN } from './stamps';

/**
 * The store's row with the fields of a reply's, except for those that `newer` stamps have written.
 * With `replace`, it loses the others. Whatever is equal keeps its identity, so it is not rendered again.
 */
export function mergedRow(
  current: Dictionary,
  row: Dictionary,
  newer: readonly Stamp[],
  replace?: boolean,
): Dictionary {
  const isFree = (field: string): boolean => !newer.some((stamp) => names(stamp, field));
  const next = new Map(Object.entries(current));
  // A row that has been through storage has lost its class.
  const model = isPlain(row) ? current : row;
  let changed = Object.getPrototypeOf(model) !== Object.getPrototypeOf(current);
  for (const field of replace ? Object.keys(current) : []) {
    if (!Object.hasOwn(row, field) && isFree(field)) changed = next.delete(field);
  }
  for (const field of Object.keys(row).filter(isFree)) {
    const value = share(next.get(field), row[field]);
    changed ||= !next.has(field) || !Object.is(value, next.get(field));
    next.set(field, value);
  }
  if (!changed) return current;
  // A copy of an instance would lack its private fields.
  const isAllNew =
    model === row &&
    [...next].every(([field, value]) =>
      Object.is(share(value, getKey(row, field), undefined, true), value),
    );
  return isAllNew
    ? row
    : withPrototypeOf(
        model,
        Object.fromEntries([
          ...next,
          ...entriesOf(current).filter(([key]) => typeof key === 'symbol'),
        ]),
      );
}

/** A reply's row that the store lacks, with the values that `newer` stamps have written. */
export function amendedRow(row: Dictionary, newer: readonly Stamp[]): Dictionary {
  if (!newer.length) return row;
  const next = new Map(Object.entries(row));
  for (const { fields = {}, whole } of newer) {
    if (whole) next.clear();
    for (const [field, value] of Object.entries(fields)) {
      if (value === ABSENT) next.delete(field);
      else if (value !== UNKNOWN) next.set(field, value);
    }
  }
  const isSame =
    next.size === Object.keys(row).length &&
    [...next].every(([field, value]) => Object.is(getKey(row, field), value));
  return isSame ? row : withPrototypeOf(row, Object.fromEntries(next));
}
