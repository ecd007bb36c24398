import {
  apply,
  applyTemplates,
  filter,
  mergeWith,
  move,
  Rule,
  SchematicsException,
  strings,
  url,
} from '@angular-devkit/schematics';
import { parseName } from '@schematics/angular/utility/parse-name';
import { createDefaultPath } from '@schematics/angular/utility/workspace';

/** The options in `schema.json`. */
export interface StoreSchema {
  name: string;
  path?: string;
  project: string;
  persist: boolean;
  entities: boolean;
  skipTests: boolean;
}

/** Writes a store and its spec. */
export function store({
  name: given,
  path: folder,
  project,
  persist,
  entities,
  skipTests,
}: StoreSchema): Rule {
  return async (tree) => {
    const { name: last, path } = parseName(
      folder ?? (await createDefaultPath(tree, project)),
      given,
    );
    const name = strings.dasherize(last).replace(/[-.]store$/, '');
    if (!/^\p{L}[\p{L}\d-]*$/u.test(name)) {
      throw new SchematicsException(
        `"${last}" makes no class name. Start with a letter, and use letters, digits and dashes.`,
      );
    }
    return mergeWith(
      apply(url('./files'), [
        filter((file) => !skipTests || !file.includes('.spec.')),
        applyTemplates({ name, type: strings.classify(name), persist, entities }),
        move(path),
      ]),
    );
  };
}
