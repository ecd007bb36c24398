import { ɵobjects, ɵparts } from 'ngx-signal-store';
import type { Branch } from './branch';
import { Entry, generationOf, Path } from './layout';
import { read } from './read';

/**
 * Whether two entries for one path are containers that were created side by side, so that neither
 * writer meant to replace the other's. One of them then has the id that is derived where no entry
 * was seen. A writer that does replace a container also deletes the entries inside it.
 */
export function displaces(entry: Entry, old: Entry, deletedInside: boolean): boolean {
  const sameKind =
    typeof old.value === 'object' && ɵobjects.kindOf(old.value) === ɵobjects.kindOf(entry.value);
  const isFirst = generationOf(entry) === 0 || (generationOf(old) === 0 && !deletedInside);
  return sameKind && isFirst && entry.id !== old.id;
}

/** The value of a branch, with those parts of the value that was displaced at `path` which it has never held. */
export function withDisplaced(branch: Branch, path: Path, displaced: unknown): unknown {
  const value = read(branch);
  const parts = branch.parts && ɵparts.partsOf(value, branch.rules);
  if (!parts) return value;
  if (path.length) {
    parts.set(path[0], withDisplaced(branch.child(path[0]), path.slice(1), displaced));
  } else if (ɵobjects.kindOf(value) === ɵobjects.kindOf(displaced)) {
    for (const [key, part] of ɵparts.partsOf(displaced, branch.rules) ?? []) {
      const child = branch.child(key);
      if (!child.entry && child.base === ɵparts.ABSENT) parts.set(key, part);
      else if (parts.has(key) && !Array.isArray(value)) {
        parts.set(key, withDisplaced(child, [], part));
      }
    }
  }
  return ɵparts.assemble(value, parts);
}
