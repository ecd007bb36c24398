import type { KeyPath } from './parts';

/** Some parts of a value, each with all that is inside it. */
export class PathSet {
  #whole = false;
  readonly #parts = new Map<unknown, PathSet>();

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
