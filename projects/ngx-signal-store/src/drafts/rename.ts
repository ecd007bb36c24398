import { apply } from '../diff/apply';
import { ABSENT, defaultId, KeyPath, partAt, startsWith } from '../diff/parts';
import { readPath } from '../diff/read-path';
import { take } from '../diff/rebase';
import { groupBy } from '../utils/objects';
import type { EditedPart, Edited, SourceValues } from './edits';

/** The row at a path has got its real id. */
export interface Rename {
  readonly row: KeyPath;
  readonly id: unknown;
}

/** A draft whose edits of a row inside it are moved to the real row, which the source shows. */
export function afterRename(
  draft: Edited,
  { row, id }: Rename,
  { shown, rules }: SourceValues,
): Edited {
  const [list, old] = [row.slice(0, -1), row.at(-1)];
  const [real, rowRules] = readPath(shown, rules)([...list, id]);
  const concerns = (path: KeyPath): boolean =>
    startsWith(path, list) && partAt(path, list.length) === old;

  function rename(whole: unknown, edits: readonly EditedPart[]): EditedPart[] {
    const [rows, listRules] = readPath(whole, rules)(list);
    if (!Array.isArray(rows)) return [...edits];
    const isOld = (each: unknown): boolean => (listRules?.idOf ?? defaultId)(each) === old;
    const inner = edits.flatMap(({ path }) =>
      startsWith(path, row) && path.length > row.length ? [path.slice(row.length)] : [],
    );
    const to = rows.map((each) =>
      isOld(each) ? take(real, each, inner, { ...rowRules, byKey: true }) : each,
    );
    const renamed = apply(whole, [{ path: list, from: rows, to }], rules);
    // If the user has added that row, the source has it now.
    const isAdded = (path: KeyPath): boolean =>
      path.length === row.length && concerns(path) && rows.some(isOld);
    return edits
      .filter(({ path }) => !isAdded(path))
      .map(({ path }) => {
        const at = concerns(path) ? path.indexOf(old, list.length) : -1;
        return { path: path.map((key, index) => (index === at ? id : key)), whole: renamed };
      });
  }

  if (real === ABSENT) return draft;
  const groups = [...groupBy(draft.edits, ({ whole }) => whole)];
  return { ...draft, edits: groups.flatMap(([whole, edits]) => rename(whole, edits)) };
}
