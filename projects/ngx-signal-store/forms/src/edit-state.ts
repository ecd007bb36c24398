import type { Updater } from 'ngx-signal-store';

type Dictionary = Record<string, unknown>;

/** What has happened to one child of a group or an array. */
export interface ChildEdit {
  readonly key: string | number;
  /** Its key at the last exchange, unless it is new. */
  readonly from: string | number | undefined;
  readonly edit: Updater<unknown> | undefined;
  readonly whole: unknown;
}

/** Applies a form array's edits by index. A row's unbound fields move with its control, and rows without a control stay at the end. */
export function editList(
  list: unknown,
  edits: readonly ChildEdit[],
  controlsBefore: number,
): unknown[] {
  const rows = edits.map(({ from, edit, whole }) => {
    const row = from === undefined ? undefined : partOf(list, from);
    if (row === undefined) return whole;
    return edit ? edit(row) : row;
  });
  return [...rows, ...((list ?? []) as unknown[]).slice(controlsBefore)];
}

/** Applies the edits of some rows by index. A row that the list has lost is added again. */
export function editRows(list: unknown, edits: readonly ChildEdit[]): unknown[] {
  const rows = [...((list ?? []) as unknown[])];
  for (const { key, edit, whole } of edits) {
    const at = key as number;
    if (at < rows.length) rows[at] = rows[at] === undefined ? whole : edit?.(rows[at]);
    else rows.push(whole);
  }
  return rows;
}

/** Applies a form group's edits. Fields without a control stay. */
export function editObject(
  state: unknown,
  edits: readonly ChildEdit[],
  keysBefore: Set<string | number>,
  isRecord: boolean,
): unknown {
  const changes = edits.flatMap(({ key, from, edit, whole }) => {
    if (from !== undefined) return edit ? [[key, edit(partOf(state, key))]] : [];
    // A control that appears for a field of the state takes that field's value.
    return keysBefore.has(key) || partOf(state, key) === undefined ? [[key, whole]] : [];
  });
  // Only in a record do the controls say which keys there are.
  const gone = isRecord
    ? [...keysBefore].filter((key) => !edits.some((edit) => edit.key === key))
    : [];
  if (!changes.length && !gone.length) return state;
  const next: Dictionary = { ...(state as object), ...Object.fromEntries(changes) };
  for (const key of gone) delete next[key];
  return Object.setPrototypeOf(next, Object.getPrototypeOf(state ?? {}));
}

/** One part of a state that may be missing. */
export function partOf(state: unknown, key: string | number): unknown {
  return (state as Dictionary | undefined)?.[key];
}
