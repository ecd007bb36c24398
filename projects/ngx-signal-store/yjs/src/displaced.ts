import { ɵABSENT, ɵassemble, ɵkindOf, ɵpartsOf } from 'ngx-signal-store';
import type { Branch } from './branch';
import { Entry, generationOf } from './layout';
import { read } from './read';

/**
 * Whether two entries for one path are containers that were created side by side, so that neither
 * writer meant to replace the other's. One of them then has the id that is derived where no entry
 * was seen. A writer that does replace a container also deletes the entries inside it.
 */
export function displaces(entry: Entry, old: Entry, deletedInside: boolean): boolean {
  const sameKind = typeof old.value === 'object' && ɵkindOf(old.value) === ɵkindOf(entry.value);
  const isFirst = generationOf(entry) === 0 || (generationOf(old) === 0 && !deletedInside);
  return sameKind && isFirst && entry.id !== old.id;
}

/** The value of a branch, with those parts of a displaced value that it has never held. */
export function withDisplaced(branch: Branch, displaced: unknown): unknown {
  const value = read(branch);
  const [parts, lost] = [value, displaced].map((each) => ɵpartsOf(each, branch.rules));
  if (!parts || !lost || !branch.parts || ɵkindOf(value) !== ɵkindOf(displaced)) return value;
  for (const [key, part] of lost) {
    const child = branch.child(key);
    if (!child.entry && child.base === ɵABSENT) parts.set(key, part);
    else if (parts.has(key) && !Array.isArray(value)) parts.set(key, withDisplaced(child, part));
  }
  return ɵassemble(value, parts);
}
