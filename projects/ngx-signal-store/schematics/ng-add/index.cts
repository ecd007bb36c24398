import { Rule, SchematicsException, Tree } from '@angular-devkit/schematics';
import { addRootProvider, readWorkspace } from '@schematics/angular/utility';

/** Adds `provideSignalStore()` to a standalone or an NgModule application, unless it is there. */
export function ngAdd(options: { project?: string }): Rule {
  return async (tree, { logger }) => {
    const applications = [...(await readWorkspace(tree)).projects].filter(
      ([, { extensions }]) => extensions['projectType'] === 'application',
    );
    const matches = applications.filter(([name]) => name === (options.project ?? name));
    if (matches.length !== 1) {
      throw new SchematicsException(
        `Pass --project with one of the workspace's applications: ${applications.map(([name]) => name).join(', ') || 'it has none'}.`,
      );
    }
    const [[name, { sourceRoot, root }]] = matches;
    if (isProvided(tree, sourceRoot ?? `${root}/src`)) {
      return logger.info(`${name} already calls provideSignalStore().`);
    }
    return addRootProvider(
      name,
      ({ code, external }) => code`${external('provideSignalStore', 'ngx-signal-store')}()`,
    );
  };
}

function isProvided(tree: Tree, folder: string): boolean {
  let found = false;
  tree.getDir(folder).visit((path) => {
    if (found || !path.endsWith('.ts') || path.endsWith('.spec.ts')) return;
    found = /\bprovideSignalStore\s*\(/.test(
      tree.readText(path).replace(/^\s*(\/\/|\/?\*).*$/gm, ''),
    );
  });
  return found;
}
