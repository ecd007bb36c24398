import { encode } from '../../codec/codec';
import { assemble, KeyPath, Parts, partsOf, sameIdentity } from '../../diff/parts';
import { Rules, rulesOf } from '../../diff/rules';
import { getKey, isRecord, kindOf } from '../../utils/objects';
import { pathsBelow } from '../../diff/selection';

/** Puts the unknown keys of some stored data back into a later version of its known part. */
export type UnknownKeys = (known: unknown) => unknown;

/**
 * Finds the keys that `pick` or a schema has kept out of the state, and that neither the defaults nor
 * `omit` name. A newer release may have stored them. Gives nothing if there are none.
 */
export function findUnknownKeys(
  stored: unknown,
  accepted: unknown,
  defaults: unknown,
  omit: readonly KeyPath[],
  rules: Rules | undefined,
): UnknownKeys | undefined {
  const all = stored !== accepted && kindOf(stored) === kindOf(accepted) && split(stored, rules);
  const known = all && split(accepted, rules);
  if (!known) return undefined;

  const unknown: Parts = new Map();
  const deeper = new Map<unknown, UnknownKeys>();
  const byContent = Array.isArray(stored) && !partsOf(stored, rules);
  const keysAt = [...known.keys()];
  for (const [at, [storedKey, part]] of [...all].entries()) {
    // An item without an id has lost keys, so only its position tells which one it became.
    const key = byContent && all.size === known.size ? keysAt[at] : storedKey;
    const below = pathsBelow(omit, key);
    if (below.some((path) => !path.length)) continue;
    if (known.has(key)) {
      const inner = findUnknownKeys(
        part,
        known.get(key),
        getKey(defaults, key as string),
        below,
        rulesOf(rules, key),
      );
      if (inner) deeper.set(key, inner);
    } else if (isRecord(stored) && !Object.hasOwn(Object(defaults), key as string)) {
      unknown.set(key, part);
    }
  }
  if (!unknown.size && !deeper.size) return undefined;

  return (value) => {
    const parts =
      kindOf(value) === kindOf(stored) &&
      (rules?.byKey || sameIdentity(value, accepted)) &&
      split(value, rules);
    if (!parts) return value;
    for (const [key, restore] of deeper) {
      if (parts.has(key)) parts.set(key, restore(parts.get(key)));
    }
    for (const [key, part] of unknown) if (!parts.has(key)) parts.set(key, part);
    return assemble(value, parts);
  };
}

/** Like `partsOf`, but the items of a list without ids are keyed by their content. */
function split(value: unknown, rules: Rules | undefined): Parts | undefined {
  const parts = partsOf(value, rules);
  if (parts || !Array.isArray(value)) return parts;
  const items: Parts = new Map();
  for (const item of value) {
    const text = JSON.stringify(encode(item, String));
    items.set(items.has(text) ? `${items.size} ${text}` : text, item);
  }
  return items;
}
