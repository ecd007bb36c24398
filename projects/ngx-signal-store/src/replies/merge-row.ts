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
  const removed = replace
    ? Object.keys(current).filter((field) => !Object.hasOwn(row, field) && isFree(field))
    : [];
  const changed: [string, unknown][] = [];
  for (const field of Object.keys(row)) {
    const isKnown = Object.hasOwn(current, field);
    const old = isKnown ? current[field] : undefined;
    const value = old === row[field] ? old : share(old, row[field]);
    if ((!isKnown || !Object.is(value, old)) && isFree(field)) changed.push([field, value]);
  }
  // A row that has been through storage has lost its class.
  const model = isPlain(row) ? current : row;
  const keepsClass = Object.getPrototypeOf(model) === Object.getPrototypeOf(current);
  if (keepsClass && !removed.length && !changed.length) return current;
  const next = new Map([...Object.entries(current), ...changed]);
  for (const field of removed) next.delete(field);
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
