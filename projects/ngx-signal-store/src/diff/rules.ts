/** What a store has declared about the values at one path. Without rules, the data alone decides. */
export interface Rules {
  /** Gives the id of a row in the list here. Default: the `id` of a plain object. */
  idOf?(row: unknown): unknown;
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
