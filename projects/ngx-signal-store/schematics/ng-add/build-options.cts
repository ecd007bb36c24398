import { ProjectDefinition } from '@schematics/angular/utility';
import { posix } from 'node:path';

/** The files that an application's build names, as absolute paths in the tree. */
export interface BuildFiles {
  /** The files that start the application in a browser. */
  browser: string[];
  /** The files that start it on a server. */
  server: string[];
  /** The files that a configuration swaps for others. */
  replaced: string[];
  tsConfig: string;
}

/** Reads options by name, whatever the builder, because custom builders keep Angular's names. */
export function buildFilesOf({ targets, root, sourceRoot }: ProjectDefinition): BuildFiles {
  const { options = {}, configurations = {} } = targets.get('build') ?? {};
  const variants = [options, ...Object.values(configurations)];
  const main = options['browser'] ?? options['main'] ?? `${sourceRoot ?? `${root}/src`}/main.ts`;
  const replacements = variants.flatMap((variant) => variant?.['fileReplacements'] ?? []);
  return {
    browser: paths([main, ...variants.map((variant) => variant?.['browser'] ?? variant?.['main'])]),
    server: paths(variants.map((variant) => variant?.['server'])),
    replaced: paths(replacements.map((pair) => (pair as { replace?: string }).replace)),
    tsConfig: paths([options['tsConfig'], 'tsconfig.json'])[0],
  };
}

function paths(values: unknown[]): string[] {
  const texts = values.filter((value) => typeof value === 'string');
  return [...new Set(texts.map((text) => posix.join('/', text)))];
}
