import { isEmpty, isMissing, KeyPath, startsWith } from '../diff/parts';
import { getKey } from '../utils/objects';
import { PROPERTY } from './axis';
import { CAUSES } from './cause';
import type { Commit } from './root';
import { namedPaths, Operation } from './write';

/**
 * The containers that the one operation of a commit has created or retracted, below a path. An object
 * counts if the operation wrote to a key of it while it was missing or empty. States alone cannot tell
 * that from an object that was written whole.
 */
export function containersOf(
  { operations: [{ writeSet }], previous }: Commit,
  below: KeyPath = [],
): KeyPath[] {
  let found: KeyPath[] = [];
  let path: KeyPath = [];
  for (let set = writeSet, value = previous; ; set = set.inner) {
    const { axis, keys = [], containers = [] } = set;
    const [key] = keys as PropertyKey[];
    found = found.concat(containers.map((inner) => [...path, ...inner]));
    const isNew = axis === PROPERTY && getKey(value, key) === undefined;
    if (isNew && (isMissing(value) || isEmpty(value))) found.push(path);
    if (!set.inner) break;
    [value, path] = [axis?.get(value, key), [...path, key]];
  }
  return found.filter((path) => startsWith(path, below)).map((path) => path.slice(below.length));
}

/** The parts that an operation has written whole, whatever was there. Such a part is no container. */
export function writtenWhole({ write, writeSet }: Operation): KeyPath[] {
  return CAUSES[write.cause].blind ? namedPaths(writeSet).filter(({ length }) => length) : [];
}
