import { ɵcodec, ɵobjects, ɵparts } from 'ngx-signal-store';
import { isPosition, Position } from './position';

// The keys and values of the document's map. This is a stored format: see `docs/sync.md`.

/** The key that marks a document with this layout. Each layout has its own, so that none can overwrite another's. */
export const LAYOUT_KEY = 'layout:1';

/** The owner of what lies directly on top of the defaults. */
export const DEFAULTS = '';

/** The keys that lead to a part. One that ends in `null` stands for the position of that part. */
export type Path = readonly (string | number | null)[];

/** One write to one path. */
export interface Entry {
  readonly key: string;
  readonly text: string;
  /** The `id` of the nearest entry above this one when it was written. It counts only while that is in force. */
  readonly owner: string;
  readonly path: Path;
  /** It is `ɵparts.ABSENT` for a removal and for a move. */
  readonly value: unknown;
  /** Set if other entries can lie inside this one. */
  readonly id?: string;
  readonly at?: Position;
}

/** Whether a key marks a layout, this one or another. */
export function isLayoutKey(key: string): boolean {
  return key.startsWith('layout:');
}

/**
 * The id of a container that fills a missing place. Every device derives it alike, so what they put
 * in it merges. `entry` is the one that it replaces. The count keeps a removed container's rows out.
 */
export function containerId(owner: string, entry: Entry | undefined): string {
  return `${owner}+${entry ? (generationOf(entry) ?? 0) + 1 : 0}`;
}

/** The count in a derived id. It is 0 if the creator saw no entry at that path. */
export function generationOf({ owner, id }: Entry): number | undefined {
  const count = id?.startsWith(`${owner}+`) ? Number(id.slice(owner.length + 1)) : NaN;
  return Number.isSafeInteger(count) ? count : undefined;
}

/** The key of the entry for a path. */
export function keyOf(owner: string, path: Path): string {
  return JSON.stringify([owner, ...path]);
}

/** The text of an entry. `value` has been through the codec. */
export function textOf(entry: { value?: unknown; id?: string; at?: Position }): string {
  return JSON.stringify(entry);
}

/** Reads the owner and the path from a key. Throws if it is malformed. */
export function parseKey(key: string): { owner: string; path: Path } {
  const [owner, ...path] = JSON.parse(key);
  if (path.length > ɵobjects.MAX_DEPTH) throw new Error(`More than ${ɵobjects.MAX_DEPTH} levels`);
  const isStep = (step: unknown, at: number): boolean =>
    ɵparts.isId(step) || (step === ɵparts.POSITION && at > 0 && at === path.length - 1);
  // A second spelling of a key would be a second entry for one path.
  if (typeof owner !== 'string' || !path.every(isStep) || keyOf(owner, path) !== key) {
    throw new Error('The key is not a path');
  }
  return { owner, path };
}

/** Reads an entry. Throws if it is malformed. */
export function parseEntry(key: string, text: unknown, owner: string, path: Path): Entry {
  const json: unknown = typeof text === 'string' ? JSON.parse(text) : undefined;
  if (!ɵobjects.isPlain(json)) throw new Error('The value is not the JSON text of an object');
  const { id, at } = json;
  if (id !== undefined && typeof id !== 'string') throw new Error('Its id is not a string');
  if (at !== undefined && !isPosition(at)) throw new Error('Its position is not a list of numbers');
  const value = 'value' in json ? ɵcodec.decode(json['value'], path.length) : ɵparts.ABSENT;
  return { key, text: text as string, owner, path, value, id, at };
}
