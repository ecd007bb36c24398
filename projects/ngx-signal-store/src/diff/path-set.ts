import type { KeyPath } from './parts';

/** Some parts of a value, each with all that is inside it. */
export class PathSet {
  #whole = false;
  readonly #parts = new Map<unknown, PathSet>();

  constructor(paths: readonly KeyPath[] = []) {
    for (const path of paths) this.add(path);
  }

  add(path: KeyPath, depth = 0): void {
    if (depth === path.length) return void (this.#whole = true);
    const part = this.#parts.get(path[depth]) ?? new PathSet();
    this.#parts.set(path[depth], part);
    part.add(path, depth + 1);
  }

  /** Whether a path leads to one of the parts, into one, or to something that holds one. */
  overlaps(path: KeyPath, depth = 0): boolean {
    if (this.#whole) return true;
    if (depth === path.length) return this.#parts.size > 0;
    return !!this.#parts.get(path[depth])?.overlaps(path, depth + 1);
  }
}

/** The items that are `chosen` or reach one of some `paths`, and all that reach a part which those do, however indirectly. */
export function related<T>(
  items: readonly T[],
  reachOf: (item: T) => readonly KeyPath[],
  chosen: (item: T) => boolean,
  paths: readonly KeyPath[] = [],
): T[] {
  const found = new Set<T>();
  const reached = new PathSet(paths);
  for (let size = -1; size < found.size;) {
    size = found.size;
    for (const item of items) {
      if (found.has(item)) continue;
      const reach = reachOf(item);
      if (!chosen(item) && !reach.some((path) => reached.overlaps(path))) continue;
      found.add(item);
      for (const path of reach) reached.add(path);
    }
  }
  return items.filter((item) => found.has(item));
}
