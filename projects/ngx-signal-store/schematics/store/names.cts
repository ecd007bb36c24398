import { SchematicsException, strings } from '@angular-devkit/schematics';
import { buildDefaultPath } from '@schematics/angular/utility/workspace';
import { posix } from 'node:path';
import { isOfType, NamedProject } from '../projects.cjs';

/** Where a new store goes, and what it is called. */
export interface StoreNames {
  folder: string;
  /** The file name, before `-store.ts`. */
  name: string;
  /** The class name, before `Store`. */
  type: string;
  /** The store's `name` option, which is also its storage key. */
  key: string;
}

/** Works out the names of a store from what the developer typed, in the folder `from`. */
export function namesOf(
  given: string,
  from: string | undefined,
  [projectName, project]: NamedProject,
): StoreNames {
  const home = posix.join('/', buildDefaultPath(project));
  const path = posix.join('.', from ?? home, given.replaceAll('\\', '/'));
  if (path.split('/')[0] === '..') {
    throw new SchematicsException(`"${given}" is outside the workspace. Use a path inside it.`);
  }
  const last = posix.basename(given.replaceAll('\\', '/'));
  const name = strings.dasherize(last).replace(/[-.]store$/, '');
  if (!/^\p{L}[\p{L}\d-]*$/u.test(name)) {
    throw new SchematicsException(
      `"${last}" makes no class name. Start with a letter, and use letters, digits and dashes.`,
    );
  }
  const folder = posix.join('/', posix.dirname(path));
  // Stores of one name in two folders, or in an app and a library, must not share a storage key.
  const scope = isOfType(project, 'library') ? projectName : '';
  const key = posix.join(scope, posix.relative(home, folder), name);
  return { folder, name, type: strings.classify(name), key };
}
