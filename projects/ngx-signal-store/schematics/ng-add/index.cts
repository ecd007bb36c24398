import { Rule, Tree } from '@angular-devkit/schematics';
import { ProjectDefinition, readWorkspace } from '@schematics/angular/utility';
import { posix } from 'node:path';
import { isOfType, NamedProject, pickProject } from '../projects.cjs';
import { applyEdit } from './apply-edit.cjs';
import { findBootstraps, hasProvider } from './bootstrap.cjs';
import { buildFilesOf } from './build-options.cjs';
import { ManualStep } from './manual-step.cjs';
import { loadProgram } from './program.cjs';
import { providerEdits } from './provider-edit.cjs';

/**
 * Adds `provideSignalStore()` to an application's root providers, unless it is there. Angular's
 * `addRootProvider` is not used, because it drops the providers of a config that it cannot read.
 */
export function ngAdd(options: { project?: string }): Rule {
  return async (tree, { logger }) => {
    const projects = [...(await readWorkspace(tree)).projects];
    const applications = projects.filter(([, project]) => isOfType(project, 'application'));
    const [name, app] = pickProject(applications, options.project, 'applications');
    const { browser, server } = buildFilesOf(app);
    // Edits go to a branch, so that a later entry file that needs the manual step discards them.
    const draft = tree.branch();
    try {
      const edited = [...browser, ...server].filter((entry) => addTo(draft, entry, app, projects));
      if (!edited.length) {
        logger.info(`${name} already calls provideSignalStore() or provideStores().`);
      }
      return () => draft;
    } catch (error) {
      if (!(error instanceof ManualStep)) throw error;
      return logger.warn(error.message);
    }
  };
}

/** Adds the provider to the application that one entry file starts. Returns whether it had to. */
function addTo(
  tree: Tree,
  entry: string,
  app: ProjectDefinition,
  projects: NamedProject[],
): boolean {
  const { server, replaced, tsConfig } = buildFilesOf(app);
  const shown = entry.slice(1);
  if (!tree.exists(entry)) throw new ManualStep(`The entry file ${shown} does not exist.`);
  const program = loadProgram(tree, entry, tsConfig, projects);
  const checker = program.getTypeChecker();
  const bootstraps = findBootstraps(program);
  // The server entry of an NgModule app only exports a module, which imports the browser's.
  if (!bootstraps.length && !server.includes(entry)) {
    throw new ManualStep(`No call that starts the application was found from ${shown}.`);
  }
  if (bootstraps.every(({ config }) => config && hasProvider(checker, config))) return false;
  if (bootstraps.length > 1) throw new ManualStep(`${shown} starts more than one application.`);

  const edits = providerEdits(checker, bootstraps[0]);
  const edit = edits.find(({ node }) => isOwnedBy(app, node.getSourceFile().fileName, projects));
  if (!edit) {
    const reason = edits.length ? 'belong to another project' : 'could not be found';
    throw new ManualStep(`The providers that ${shown} starts with ${reason}.`);
  }
  const path = edit.node.getSourceFile().fileName;
  if (replaced.includes(path)) {
    throw new ManualStep(`A build configuration replaces ${path.slice(1)} with another file.`);
  }
  applyEdit(tree, program, edit);
  return true;
}

/** Projects can be nested, so a file belongs to the one with the deepest root. */
function isOwnedBy(app: ProjectDefinition, path: string, projects: NamedProject[]): boolean {
  const depthIn = ({ root }: ProjectDefinition): number => {
    const folder = posix.join('/', root, '/');
    return path.startsWith(folder) ? folder.length : 0;
  };
  return projects.every(([, project]) => depthIn(project) <= depthIn(app));
}
