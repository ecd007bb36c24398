import { EntityId, ɵcodec, ɵobjects } from 'ngx-signal-store';

/** A value as it comes back from storage. Throws, with the text of `refuse`, if it cannot be saved. */
export function savedCopy(value: unknown, refuse: (what: string) => Error = Error): unknown {
  const json = ɵcodec.encode(value, (what, path) => {
    throw refuse(path.length ? `${what} at "${path.join('.')}"` : what);
  });
  return ɵcodec.decode(JSON.parse(JSON.stringify(json)));
}

/** A copy of a saved value, with what `replace` gives for each string in it, keys included. */
export function withIds(value: unknown, replace: (text: string) => EntityId): unknown {
  const visit = (part: unknown): unknown => withIds(part, replace);
  if (typeof value === 'string') return replace(value);
  if (Array.isArray(value)) return value.map(visit);
  if (value instanceof Set) return new Set(Array.from(value, visit));
  if (value instanceof Map) return new Map(Array.from(value, visit) as [unknown, unknown][]);
  if (!ɵobjects.isPlain(value)) return value;
  return Object.fromEntries(Object.entries(value).map(visit) as [EntityId, unknown][]);
}

/** Every string in a saved value. Any of them may be a draft id. */
export function stringsIn(value: unknown): Set<string> {
  const strings = new Set<string>();
  withIds(value, (text) => (strings.add(text), text));
  return strings;
}
