import {
  apply,
  applyTemplates,
  FileEntry,
  filter,
  forEach,
  mergeWith,
  move,
  Rule,
  SchematicsException,
  Tree,
  url,
} from '@angular-devkit/schematics';
import { readWorkspace } from '@schematics/angular/utility';
import { pickProject } from '../projects.cjs';
import { namesOf } from './names.cjs';

/** The options in `schema.json`. */
export interface StoreSchema {
  name: string;
  path?: string;
  project?: string;
  persist: boolean;
  entities: boolean;
  protected: boolean;
  skipTests?: boolean;
}

/** The `schematics` of `angular.json`, which may be keyed in either of two ways. */
interface Defaults {
  '@schematics/angular:service'?: { skipTests?: boolean };
  '@schematics/angular'?: { service?: { skipTests?: boolean } };
}

/** Writes a store and its spec. */
export function store(options: StoreSchema): Rule {
  return async (tree) => {
    const { persist, entities } = options;
    const plain = entities ? 'Entity' : 'Signal';
    const base = options.protected ? 'Protected' : plain;
    const workspace = await readWorkspace(tree);
    const project = pickProject([...workspace.projects], options.project, 'projects');
    const { folder, name, type, key } = namesOf(options.name, options.path, project);
    const imported = entities && options.protected ? [base, 'Entity', 'Readonly'] : [base];
    if (imported.includes(type)) {
      throw new SchematicsException(
        `${type}Store is a name that the new store imports. Choose another name, such as app-${name}.`,
      );
    }
    const skipTests = options.skipTests ?? skipsTests(project[1]) ?? skipsTests(workspace);
    return mergeWith(
      apply(url('./files'), [
        filter((file) => !skipTests || !file.includes('.spec.')),
        applyTemplates({ name, type, key: key.replaceAll("'", "\\'"), persist, entities, base }),
        move(folder),
        forEach((file) => refuseToReplace(tree, file)),
      ]),
    );
  };
}

function refuseToReplace(tree: Tree, file: FileEntry): FileEntry {
  if (tree.read(file.path)?.equals(file.content) ?? true) return file;
  throw new SchematicsException(
    `${file.path.slice(1)} already exists. Choose another name, or delete that file.`,
  );
}

/** A store is a service, and `ng new --minimal` and `--skip-tests` turn off specs for those. */
function skipsTests({ extensions }: { extensions: Record<string, unknown> }): boolean | undefined {
  const defaults = (extensions['schematics'] ?? {}) as Defaults;
  return (
    defaults['@schematics/angular:service']?.skipTests ??
    defaults['@schematics/angular']?.service?.skipTests
  );
}
