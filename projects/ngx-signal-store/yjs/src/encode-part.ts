import { ɵcodec, ɵobjects } from 'ngx-signal-store';

type Refuse = (what: string, path: readonly unknown[]) => void;

/** Room for the paths of entries and the tags around a value, within what a reader accepts. */
const MARGIN = 2;

/**
 * Encodes a value that lies `depth` levels down in a document. A part without a JSON form is refused and
 * becomes `undefined`. So does a whole field that is too deep or has a cycle, whose paths may be countless.
 */
export function encodePart(value: unknown, depth: number, refuse: Refuse): unknown {
  const nothing = ɵcodec.encode(undefined, () => null);
  const sound = withoutEndless(value, ɵobjects.MAX_DEPTH - depth - MARGIN, refuse);
  return ɵcodec.encode(sound, (what, path) => (refuse(what, path), nothing));
}

/** The rows of a list stay, since they are looked up by id. */
function withoutEndless(
  value: unknown,
  room: number,
  refuse: Refuse,
  path: unknown[] = [],
): unknown {
  const what = endlessIn(value, room, new Set());
  if (!what) return value;
  if (Array.isArray(value) && !path.length) {
    return value.map((row, at) => withoutEndless(row, room - 1, refuse, [at]));
  }
  if (!ɵobjects.isRecord(value)) return void refuse(what, path);
  const fields = Object.entries(value).map(([key, part]) => {
    const own = endlessIn(part, room - 1, new Set([value]));
    return [key, own ? void refuse(own, [...path, key]) : part];
  });
  return Object.fromEntries(fields);
}

/** Stops at the first cycle, or where there is no `room` for another level. */
function endlessIn(value: unknown, room: number, parents: Set<unknown>): string | undefined {
  if (typeof value !== 'object' || !value) return undefined;
  if (parents.has(value)) return 'a cycle';
  if (room <= 0) return `more than ${ɵobjects.MAX_DEPTH} levels`;
  parents.add(value);
  for (const part of value instanceof Map || value instanceof Set ? value : Object.values(value)) {
    const what = endlessIn(part, room - 1, parents);
    if (what) return what;
  }
  parents.delete(value);
  return undefined;
}
