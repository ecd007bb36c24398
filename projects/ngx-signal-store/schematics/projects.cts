import { SchematicsException } from '@angular-devkit/schematics';
import { ProjectDefinition } from '@schematics/angular/utility';

/** A project of `angular.json`, after its name. */
export type NamedProject = [name: string, project: ProjectDefinition];

/** The project that `--project` names, or else the only one. `kind` is a plural for the error. */
export function pickProject(
  projects: NamedProject[],
  wanted: string | undefined,
  kind: string,
): NamedProject {
  const matches = projects.filter(([name]) => name === (wanted ?? name));
  if (matches.length === 1) return matches[0];
  const names = projects.map(([name]) => name).join(', ') || 'it has none';
  throw new SchematicsException(`Pass --project with one of the workspace's ${kind}: ${names}.`);
}

/** Whether a project is an application or a library. */
export function isOfType(project: ProjectDefinition, type: 'application' | 'library'): boolean {
  return project.extensions['projectType'] === type;
}
