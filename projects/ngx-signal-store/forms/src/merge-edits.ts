import { ɵobjects, ɵparts, ɵRules, ɵrulesOf } from 'ngx-signal-store';
import { partOf } from './edit-state';

/**
 * Merges a form's unwritten edits with a change that the store has made to the same `base`.
 * Unlike the library's diff, it also looks into lists whose rows have no ids, or have none yet.
 */
export function mergeEdits(
  base: unknown,
  edited: unknown,
  changed: unknown,
  editsWin: boolean,
  rules?: ɵRules,
): unknown {
  if (Object.is(edited, base)) return changed;
  if (Object.is(changed, base)) return edited;

  if (Array.isArray(base) && Array.isArray(edited) && Array.isArray(changed)) {
    const [inForm, inStore] = [edited, changed].map((list) => matchRows(base, list, rules));
    const editedAt = new Map(inForm.map((from, at) => [from, at]));
    const rows = changed.flatMap((row, at) => {
      const from = inStore[at];
      if (from === undefined) return [row];
      const own = editedAt.get(from);
      if (own === undefined) return [];
      return [mergeEdits(base[from], edited[own], row, editsWin, ɵrulesOf(rules, at))];
    });
    inForm.forEach((from, at) => from === undefined && rows.splice(at, 0, edited[at]));
    return rows;
  }

  if (ɵobjects.isRecord(base) && ɵobjects.isRecord(edited) && ɵobjects.isRecord(changed)) {
    const fields = Object.keys(edited)
      .filter((key) => !Object.is(edited[key], base[key]))
      .map((key) => [
        key,
        mergeEdits(base[key], edited[key], changed[key], editsWin, ɵrulesOf(rules, key)),
      ]);
    const merged = ɵobjects.merge(changed, Object.fromEntries(fields));
    for (const key of Object.keys(base)) if (!Object.hasOwn(edited, key)) delete merged[key];
    return merged;
  }

  return editsWin ? edited : changed;
}

/** For each row of a list, its index in an earlier version of that list, unless the row is new. */
export function matchRows(
  old: readonly unknown[],
  rows: readonly unknown[],
  rules: ɵRules | undefined,
): (number | undefined)[] {
  const idOf = rules?.idOf ?? ɵparts.defaultId;
  const hasId = (row: unknown): boolean => ɵparts.isId(idOf(row));
  const keyOf = (row: unknown): unknown => (hasId(row) ? idOf(row) : row);
  const isSameAt = (at: number): boolean =>
    at in old && at in rows && keyOf(old[at]) === keyOf(rows[at]);

  const unmatched = new Map<unknown, number[]>();
  old.forEach((row, at) => {
    if (!isSameAt(at) && !unmatched.get(keyOf(row))?.push(at)) unmatched.set(keyOf(row), [at]);
  });
  const matches = rows.map((row, at) => (isSameAt(at) ? at : unmatched.get(keyOf(row))?.shift()));

  // What is left at one index is an edit of a row without an id, or a row that got another id.
  const left = new Set([...unmatched.values()].flat());
  return matches.map((from, at) => {
    if (from !== undefined || !left.has(at)) return from;
    const isEdit = !hasId(old[at]) || (left.size === 1 && differInOneField(old[at], rows[at]));
    return isEdit ? at : undefined;
  });
}

function differInOneField(old: unknown, row: unknown): boolean {
  const differs = ([key, value]: [string, unknown]): boolean => !Object.is(value, partOf(row, key));
  return Object.entries(old as object).filter(differs).length === 1;
}
