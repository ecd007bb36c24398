import { Dictionary, isAssignable, isPlain, kindOf, MAX_DEPTH } from '../utils/objects';

/** Called for a part that has no JSON form. It may throw, or give a stand-in. */
export type OnUnsupported = (what: string, path: readonly unknown[]) => unknown;

/**
 * Makes a value safe for JSON. What JSON would lose becomes a tag, `{ $: kind, v: content }`.
 * A key of the user's that starts with `$` gets a second one, so data never passes for a tag.
 */
export function encode(state: unknown, unsupported: OnUnsupported): unknown {
  const path: unknown[] = [];
  const parents = new Set<unknown>();

  function visit(value: unknown, key: unknown): unknown {
    if (isJson(value, path.length)) return value;
    path.push(key);
    let result: unknown;
    if (parents.has(value)) result = unsupported('a cycle', path.slice(1));
    else if (path.length > MAX_DEPTH) {
      result = unsupported(`more than ${MAX_DEPTH} levels`, path.slice(1));
    } else {
      parents.add(value);
      result = convert(value);
      parents.delete(value);
    }
    path.pop();
    return result;
  }

  function convert(value: unknown): unknown {
    const $ = kindOf(value);
    switch ($) {
      case 'Array':
        return Array.from(value as unknown[], visit);
      case 'Undefined':
        return { $ };
      case 'Number':
      case 'BigInt':
        return { $, v: Object.is(value, -0) ? '-0' : `${value}` };
      case 'Date':
        return { $, v: (value as Date).toJSON() };
      case 'Map':
      case 'Set':
        return { $, v: Array.from(value as Set<unknown>, visit) };
      case 'Object': {
        const keys = Object.keys(value as Dictionary);
        // Such an instance keeps its data out of its fields, and would come back empty or broken.
        if (!isPlain(value) && (!keys.length || 'toJSON' in (value as object))) {
          return unsupported('a class instance', path.slice(1));
        }
        return Object.fromEntries(
          keys.map((key) => [
            key[0] === '$' ? `$${key}` : key,
            visit((value as Dictionary)[key], key),
          ]),
        );
      }
      default:
        return unsupported(`a value of type ${$}`, path.slice(1));
    }
  }

  return visit(state, '');
}

/** Reverses `encode`. Throws on a tag that it does not know, and on nesting it cannot have made. */
export function decode(json: unknown, depth = 0): unknown {
  if (typeof json !== 'object' || isJson(json, Math.max(0, depth))) return json;
  if (depth > MAX_DEPTH) throw new Error(`More than ${MAX_DEPTH} levels`);
  if (Array.isArray(json)) return json.map((item) => decode(item, depth + 1));
  const { $, v } = json as { $?: string; v: never };
  switch ($) {
    case undefined:
      return Object.fromEntries(
        Object.entries(json as object).map(([key, part]) => [
          key.startsWith('$$') ? key.slice(1) : key,
          decode(part, depth + 1),
        ]),
      );
    case 'Undefined':
      return undefined;
    case 'Number':
      return Number(v);
    case 'BigInt':
      return BigInt(v);
    case 'Date':
      return new Date(v ?? NaN);
    case 'Map':
      return new Map(decode(v, depth) as []);
    case 'Set':
      return new Set(decode(v, depth) as []);
    default:
      throw new Error(`Unknown tag ${$}`);
  }
}

/** Whether a value needs no tag and no escape. Most do not, and copying them would be most of a save or a load. */
function isJson(value: unknown, depth: number): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object') return typeof value === 'string' || typeof value === 'boolean';
  if (!value || depth >= MAX_DEPTH) return !value;
  if (Array.isArray(value)) {
    for (const item of value) if (!isJson(item, depth + 1)) return false;
    return true;
  }
  if (!isAssignable(value)) return false;
  for (const key in value) if (key[0] === '$' || !isJson(value[key], depth + 1)) return false;
  return true;
}
