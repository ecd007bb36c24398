import { isRecord, kindOf, MAX_DEPTH } from '../utils/objects';
import { assemble, pairOf, Parts, sameParts } from './parts';
import { Rules, rulesOf } from './rules';
import { addedBy, notedSplices, removedBy, revisionOf } from './splices';

/**
 * Gives `next`, with every part that equals the same part of `previous` taken from `previous`.
 * So the result is `previous` itself if the two are equal. A class instance may hold private data,
 * and equals only itself, unless `byFields` is set for data that has been through storage.
 */
export function share<T>(previous: unknown, next: T, rules?: Rules, byFields = false): T {
  /** For each object of `next`, what it was compared with and the result. This ends cycles. */
  const results = new Map<unknown, [unknown, unknown]>();

  function visit(old: unknown, value: unknown, rules: Rules | undefined, depth: number): unknown {
    if (old === value || typeof value !== 'object' || depth > MAX_DEPTH) return value;
    if (kindOf(old) !== kindOf(value)) return value;
    if (Array.isArray(old) && !old.length) return (value as []).length ? value : old;
    const known = results.get(value);
    if (known && known[0] === old) return known[1];
    const result: [unknown, unknown] = [old, value];
    results.set(value, result);
    return (result[1] = compare(old, value, rules?.atomic ? undefined : rules, depth + 1));
  }

  function compare(old: unknown, value: unknown, rules: Rules | undefined, depth: number): unknown {
    const spliced = splicedRows(old, value);
    // The other rows are shared already.
    if (spliced && compare(...spliced, rules, depth) === spliced[1]) return value;
    const pair = pairOf(old, value, rules) ?? (Array.isArray(value) && byIndex(old as [], value));
    if (pair) {
      const [before, after] = pair;
      const parts: Parts = new Map();
      for (const [key, part] of after) {
        parts.set(key, visit(before.get(key), part, rulesOf(rules, key), depth));
      }
      if (sameParts(value, before, parts)) return old;
      return sameParts(value, after, parts) ? value : assemble(value, parts);
    }
    const contents = contentsOf(old, byFields);
    const equal =
      contents && visit(contents, contentsOf(value, byFields), undefined, depth - 1) === contents;
    return equal ? old : value;
  }

  return visit(previous, next, rules, 0) as T;
}

/** The rows that a write has taken out of one list and put in, if it has noted that it made the other that way. */
function splicedRows(old: unknown, value: unknown): [unknown[], unknown[]] | undefined {
  const splices = Array.isArray(old) && notedSplices(revisionOf(old), value as []);
  return splices
    ? [removedBy(splices, old).flat(), addedBy(splices, value as []).flat()]
    : undefined;
}

/** Pairs items by index. An item that has only moved is paired with nothing, so no two are mixed. */
function byIndex(old: readonly unknown[], items: readonly unknown[]): [Parts, Parts] {
  const known = new Set(old);
  const kept = new Set(items.filter((item) => known.has(item)));
  const unpaired = (item: unknown, at: number): boolean =>
    !Object.is(item, items[at]) && (kept.has(item) || kept.has(items[at]));
  const before = Array.from(old, (item, at) => (unpaired(item, at) ? Symbol() : item));
  return [new Map(before.entries()), new Map(items.entries())];
}

/** What decides whether a value without parts equals another. */
function contentsOf(value: unknown, byFields: boolean): unknown[] | undefined {
  if (value instanceof Date) return [+value];
  if (value instanceof Map || value instanceof Set) return [...value];
  const fields = byFields && isRecord(value) ? Object.entries(value) : [];
  return fields.length ? fields : undefined;
}
