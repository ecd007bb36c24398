import { PROPERTY } from '../core/axis';
import type { WriteSet } from '../core/write';
import { ABSENT, isId, KeyPath } from '../diff/parts';
import { EVERY_ROW, Rules } from '../diff/rules';
import { share } from '../diff/share';
import { addedBy, removedBy, splicesBetween } from '../diff/splices';
import { listIn } from '../utils/arrays';
import { Dictionary, getKey, isRecord } from '../utils/objects';
import type { Touch } from './stamps';

/** How a change was made. Without it, only what differs counts. */
export interface Making {
  readonly writeSet: WriteSet;
  /** Set if the write does not depend on the state. It then counts for all that it names. */
  readonly blind?: boolean;
}

/** What a change has done to the rows of all lists that an `EntityStore` manages, at or below a path. */
export function touchesBetween(
  from: unknown,
  to: unknown,
  rules: Rules | undefined,
  making?: Making,
  path: KeyPath = [],
): Touch[] {
  const touches: Touch[] = [];
  const blind = making?.blind;

  function visit(
    from: unknown,
    to: unknown,
    rules: Rules | undefined,
    path: KeyPath,
    set?: WriteSet,
  ): void {
    if (!rules || (from === to && !(blind && set))) return;
    if (set?.incomplete) set = undefined;
    if (rules.idOf) return visitList(listIn(from), listIn(to), rules, path, set);
    if (!rules.parts) return;
    const written = set?.axis === PROPERTY ? set.keys : undefined;
    for (const key of written ??
      new Set([from, to].flatMap((value) => Object.keys(Object(value))))) {
      const [before, after] = [getKey(from, key as string), getKey(to, key as string)];
      const inner = written && set?.inner;
      if (before !== after || inner) {
        visit(before, after, rules.parts.get(key), [...path, key], inner);
      }
    }
  }

  function visitList(
    from: unknown[],
    to: unknown[],
    rules: Rules,
    list: KeyPath,
    set?: WriteSet,
  ): void {
    const byId = (rows: unknown[][]): Map<unknown, unknown> =>
      new Map(rows.flat().map((row) => [rules.idOf?.(row), row]));
    const splices = from === to || !(from.length || to.length) ? [] : splicesBetween(from, to);
    const [before, after] = [byId(removedBy(splices, from)), byId(addedBy(splices, to))];
    const named = new Set(blind && set?.axis !== PROPERTY ? set?.named : []);
    const created = new Set(set?.creates);
    const rowRules = rules.parts?.get(EVERY_ROW);
    for (const id of new Set([...before.keys(), ...after.keys(), ...named, ...created])) {
      if (!isId(id)) continue;
      const isChanged = before.has(id) || after.has(id);
      const row = isChanged ? after.get(id) : to[rules.rows?.index.find(to, id) ?? -1];
      const old = isChanged ? before.get(id) : row;
      const own = named.has(id) ? set : undefined;
      if (row === undefined && (old !== undefined || (own && !own.inner && !own.given))) {
        touches.push({ list, id });
      } else {
        const fields =
          old === undefined && isRecord(row)
            ? row
            : { ...givenTo(own, id, row), ...changes(old, row) };
        const touch = {
          list,
          id,
          fields,
          absent: row === undefined,
          added: row !== undefined && (old === undefined || created.has(id)),
        };
        if (touch.added || Object.keys(fields).length) touches.push(touch);
      }
      if (rowRules) visit(old, row, rowRules, [...list, id], own?.inner);
    }
  }

  visit(from, to, rules, path, making?.writeSet);
  return touches;
}

/** The fields that a write names in one of a list's rows, with their values. */
function givenTo(set: WriteSet | undefined, id: unknown, row: unknown): Dictionary | undefined {
  const { axis, named = [], given } = set?.inner ?? set ?? {};
  if (given) return given(id);
  if (axis !== PROPERTY) return undefined;
  return Object.fromEntries(named.map((field) => [field, getKey(row, field as string)]));
}

/** The fields in which one version of a row differs from the one before. */
function changes(old: unknown, row: unknown): Dictionary {
  const changed: [string, unknown][] = [];
  if (old !== row && isRecord(old) && isRecord(row)) {
    for (const field of Object.keys(old)) {
      if (!Object.hasOwn(row, field)) changed.push([field, ABSENT]);
    }
    for (const [field, value] of Object.entries(row)) {
      const before = getKey(old, field);
      if (!Object.is(share(before, value), before)) changed.push([field, value]);
    }
  }
  return Object.fromEntries(changed);
}
