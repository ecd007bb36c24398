/** `P` if each of its keys exists on the way down from `T`; else the keys that would fit. */
export type Path<T, P> = P extends ValidPath<T, P> ? P : ValidPath<T, P>;

type ValidPath<T, P> = P extends readonly [infer Key, ...infer Rest]
  ? Key extends keyof NonNullable<T>
    ? readonly [Key, ...ValidPath<NonNullable<T>[Key], Rest>]
    : readonly [keyof NonNullable<T>, ...PropertyKey[]]
  : readonly [];

/** The type at path `P` in `T`, with `undefined` if a parent may be missing. */
export type At<T, P> = P extends readonly [infer Key, ...infer Rest]
  ? At<T extends null | undefined ? undefined : T[Key & keyof T], Rest>
  : T;
