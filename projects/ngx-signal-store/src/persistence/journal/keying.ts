import { encode } from '../../codec/codec';
import { isId } from '../../diff/parts';
import type { Rules } from '../../diff/rules';
import { attempt } from '../../utils/attempt';

/** A store's `Rules` as JSON. With it, a page finds a note's rows before it has mounted any `EntityStore`. */
export interface Keying {
  /** The fields that tell the rows of the list here apart. Without any, the whole row does. */
  readonly id?: readonly string[];
  readonly atomic?: boolean;
  readonly byKey?: boolean;
  readonly parts?: readonly (readonly [unknown, Keying])[];
}

/** Describes some rules. */
export function keyingOf({ idOf, atomic, byKey, parts }: Rules): Keying {
  const described = [...(parts ?? [])]
    .filter(([key]) => typeof key !== 'symbol')
    .map(([key, inner]) => [key, keyingOf(inner)] as const)
    .filter(([, inner]) => Object.values(inner).some(Boolean));
  return {
    id: idOf && fieldsReadBy(idOf),
    atomic,
    byKey,
    parts: described.length ? described : undefined,
  };
}

/** The rules for a description. If its fields do not tell the rows apart, the list counts as one value. */
export function rulesFor({ id, atomic, byKey, parts = [] }: Keying): Rules {
  return {
    idOf: id && ((row): unknown => idIn(row, id)),
    atomic,
    byKey,
    parts: new Map(parts.map(([key, inner]) => [key, rulesFor(inner)])),
  };
}

function idIn(row: unknown, fields: readonly string[]): unknown {
  // A getter of a class is no help to the page that reads the row from storage.
  const values = fields.map((field) => Object.getOwnPropertyDescriptor(Object(row), field)?.value);
  if (values.length === 1 && isId(values[0])) return values[0];
  return JSON.stringify(encode(values.length ? values : [row], String));
}

/** Finds the fields that an `id` function reads, by calling it with proxies. */
function fieldsReadBy(idOf: (row: unknown) => unknown): string[] {
  const fields = new Set<string>();
  const anything: unknown = new Proxy(() => undefined, {
    get: (_, key) => (key === Symbol.toPrimitive ? String : anything),
    apply: () => anything,
  });
  for (const value of [undefined, anything]) {
    const get = (_: object, key: PropertyKey): unknown => (
      typeof key === 'string' && fields.add(key),
      value
    );
    attempt(() => idOf(new Proxy({}, { get })));
  }
  return [...fields];
}
