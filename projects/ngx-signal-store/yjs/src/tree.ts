import type { ɵRowIndex } from 'ngx-signal-store';
import type { Entry, Path } from './layout';

/** The entries of a document for one path, and those below it. */
export class Tree {
  /** By owner. At most one of them is in force. */
  readonly entries = new Map<string, Entry>();
  children?: Map<unknown, Tree>;

  /** For a list that no `EntityStore` manages: finds its rows without a pass over it. */
  rows?: ɵRowIndex<unknown, unknown>;

  /** The node for a path, which is made if there is none. */
  at(path: Path): Tree {
    return path.reduce((parent: Tree, key) => {
      const children = (parent.children ??= new Map());
      if (!children.has(key)) children.set(key, new Tree());
      return children.get(key);
    }, this);
  }

  /** Whether there is an entry at a path. */
  has(path: readonly unknown[]): boolean {
    const node = path.reduce((parent: Tree | undefined, key) => parent?.children?.get(key), this);
    return !!node?.entries.size;
  }

  /** The entries strictly below this node. */
  *descendants(): Iterable<Entry> {
    for (const child of this.children?.values() ?? []) {
      yield* child.entries.values();
      yield* child.descendants();
    }
  }
}

/** The paths whose entries have changed since the document was last read. */
export class DirtyPaths {
  /** Whether the entry at this very path has changed. */
  whole = false;
  /** Whether the position of the part may have changed. */
  moved = false;
  readonly children = new Map<unknown, DirtyPaths>();

  get empty(): boolean {
    return !this.whole && !this.moved && !this.children.size;
  }

  /** The node for a path, which is made if there is none. */
  at(path: Path): DirtyPaths {
    return path.reduce((parent: DirtyPaths, key) => {
      if (!parent.children.has(key)) parent.children.set(key, new DirtyPaths());
      return parent.children.get(key) as DirtyPaths;
    }, this);
  }
}
