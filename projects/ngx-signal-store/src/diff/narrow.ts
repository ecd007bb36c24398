import { defaultId, isId } from './parts';
import type { Rules } from './rules';
import { addedBy, removedBy, revisionOf, splicesBetween } from './splices';

/**
 * Shortens two keyed lists to the rows that differ and the row in front of each such stretch.
 * Their diff stays the same. Gives nothing for other values.
 */
export function narrow(
  from: unknown,
  to: unknown,
  rules: Rules | undefined,
): [unknown[], unknown[]] | undefined {
  if (!Array.isArray(from) || !Array.isArray(to) || rules?.atomic) return undefined;
  const idOf = rules?.idOf ?? defaultId;
  if (!isKeyed(from, idOf)) return undefined;
  const splices = splicesBetween(from, to);
  const [removed, added] = [removedBy(splices, from), addedBy(splices, to)];

  const leftAt = new Map<unknown, number>();
  removed.forEach((rows, index) => rows.forEach((row) => leftAt.set(idOf(row), index)));
  const arrivals = added.map((rows) => rows.map((row) => idOf(row)));
  const ids = arrivals.flat();
  // Only an id that no removed row had can be repeated elsewhere in the list.
  const fresh = new Set(ids.filter((id) => !leftAt.has(id)));
  const repeats = (): boolean =>
    rules?.rows ? !rules.rows.isKeyed(to) : from.some((row) => fresh.has(idOf(row)));
  if (!areDistinctIds(ids) || (fresh.size && repeats())) return undefined;
  revisionOf(to).keyedBy = idOf;

  // Which rows have moved depends on all the rows in between.
  if (arrivals.some((ids, index) => ids.some((id) => (leftAt.get(id) ?? index) !== index))) {
    const start = Math.max(0, splices[0].at - 1);
    const last = splices[splices.length - 1];
    const tail = to.length - last.at - last.added;
    return [from.slice(start, from.length - tail), to.slice(start, to.length - tail)];
  }
  const anchored = (stretches: unknown[][]): unknown[] =>
    stretches.flatMap((rows, index) => {
      const { at } = splices[index];
      const before = splices[index - 1];
      return at > (before ? before.at + before.added : 0) ? [to[at - 1], ...rows] : rows;
    });
  return [anchored(removed), anchored(added)];
}

function isKeyed(list: readonly unknown[], idOf: (row: unknown) => unknown): boolean {
  const revision = revisionOf(list);
  if (revision.keyedBy !== idOf && areDistinctIds(Array.from(list, (row) => idOf(row)))) {
    revision.keyedBy = idOf;
  }
  return revision.keyedBy === idOf;
}

function areDistinctIds(ids: readonly unknown[]): boolean {
  return ids.every(isId) && new Set(ids).size === ids.length;
}
