import type { RowIndex } from './row-index';

/** What a store has declared about the values at one path. Without rules, the data alone decides. */
export interface Rules {
  /** Gives the id of a row in the list here. Default: the `id` of a plain object. */
  idOf?(row: unknown): unknown;
  /** Finds and edits a few rows of the list here, without a pass over it. */
  rows?: RowAccess;
  /** The ids are not the default ones, so a tab without these rules cannot find the rows. */
  customIds?: boolean;
  /** The order that the list here is kept in. */
  sort?(a: unknown, b: unknown): number;
  /** The value is never compared part by part. */
  atomic?: boolean;
  /** The state of a `SignalStore`: it is compared by key even if it is a class instance or its `id` changes. */
  byKey?: boolean;
  /** The rules of the parts, by key or under `EVERY_ROW`. */
  parts?: Map<unknown, Rules>;
}

/** Fast access to the rows of a keyed list. */
export interface RowAccess {
  readonly index: RowIndex<unknown, unknown>;
  /** Whether a value is a list in which no id occurs twice. */
  isKeyed(list: unknown): list is unknown[];
  /**
   * Runs `edit` on an excerpt of a list, and puts its result in place. The excerpt has the rows with
   * `ids`, and whatever marks their positions. Given a `model` list, `edit` gets an excerpt of that too.
   */
  edit(
    list: unknown[],
    ids: readonly unknown[],
    edit: (excerpt: unknown[], model: unknown[]) => unknown,
    model?: unknown[],
  ): unknown[];
}

/** The key of the rules that all rows of a list share. */
export const EVERY_ROW = null;

/** The rules of one part of a value. */
export function rulesOf(rules: Rules | undefined, key: unknown): Rules | undefined {
  return rules?.parts?.get(key) ?? rules?.parts?.get(EVERY_ROW);
}

/** The rules of one part of a value, for adding to. */
export function declarePart(rules: Rules, key: unknown): Rules {
  const parts = (rules.parts ??= new Map());
  if (!parts.has(key)) parts.set(key, {});
  return parts.get(key);
}

/** Whether any of the paths leads into a list with custom ids. */
export function usesCustomIds(
  paths: readonly (readonly unknown[])[],
  rules: Rules | undefined,
): boolean {
  return paths.some((path) => {
    let inner = rules;
    for (const key of path) {
      if (inner?.customIds) return true;
      inner = rulesOf(inner, key);
    }
    return false;
  });
}
