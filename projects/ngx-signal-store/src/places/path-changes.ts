import { mergeMap, Observable } from 'rxjs';
import { getKey } from '../utils/objects';
import { changesAt } from './observe';
import { placeOf, ReadonlyTarget } from './target';

/** A change at one path that matched the pattern. */
export interface PathChange<T = unknown> {
  /** The path with each `'*'` filled in. Positions in an array are numbers. */
  readonly path: readonly PropertyKey[];
  readonly previous: T | undefined;
  readonly value: T | undefined;
}

type Child<T, Key> = Key extends '*'
  ? T extends readonly (infer Item)[]
    ? Item
    : T[keyof T]
  : T[Key & keyof T];

type Matched<T, P> = P extends readonly [infer Key, ...infer Rest]
  ? Matched<Child<NonNullable<T>, Key>, Rest>
  : T;

type Pattern<T, P> = P extends readonly [infer Key, ...infer Rest]
  ? Key extends '*' | keyof NonNullable<T>
    ? readonly [Key, ...Pattern<Child<NonNullable<T>, Key>, Rest>]
    : readonly ['*' | keyof NonNullable<T>, ...PropertyKey[]]
  : readonly PropertyKey[];

/**
 * Emits the changes at every path that matches a pattern. In the pattern, `'*'` stands for any key.
 *
 * @example
 * pathChanges(store, ['users', '*', 'name']).subscribe(({ path, value }) => audit(path, value));
 */
export function pathChanges<T, const P extends readonly PropertyKey[]>(
  target: ReadonlyTarget<T>,
  pattern: P & NoInfer<Pattern<T, P>>,
): Observable<PathChange<Matched<T, P>>> {
  return changesAt(placeOf(target)).pipe(
    mergeMap(({ previous, state }) => [...differences(previous, state, pattern, [])]),
  ) as Observable<PathChange<Matched<T, P>>>;
}

function* differences(
  previous: unknown,
  value: unknown,
  pattern: readonly PropertyKey[],
  path: PropertyKey[],
): Iterable<PathChange> {
  if (Object.is(previous, value)) return;
  if (path.length === pattern.length) return yield { path, previous, value };
  const step = pattern[path.length];
  for (const key of step === '*' ? new Set([...keysOf(previous), ...keysOf(value)]) : [step]) {
    yield* differences(getKey(previous, key), getKey(value, key), pattern, [...path, key]);
  }
}

function keysOf(value: unknown): Iterable<PropertyKey> {
  if (Array.isArray(value)) return value.keys();
  return typeof value === 'object' && value ? Object.keys(value) : [];
}
