import { HostTree, Tree } from '@angular-devkit/schematics';
import { SchematicTestRunner } from '@angular-devkit/schematics/testing';
import { join } from 'node:path';
import { ROOT } from '../support/paths';

/** The contents of files, by path from the top of a workspace. */
export type Files = Record<string, string | Buffer>;

/** A workspace with the application `shop` at its top. */
export interface Workspace {
  files?: Files;
  /** Replaces keys of the application's entry in `angular.json`. */
  app?: object;
  /** Other projects. */
  projects?: object;
  /** The workspace's defaults for schematics. */
  schematics?: object;
}

/** A project's `architect` key, with a build target that has the given keys. */
export function build(target: object): object {
  return { architect: { build: { builder: '@angular/build:application', ...target } } };
}

/** Puts a workspace into a tree in memory. */
export function treeOf({ files, app, projects, schematics }: Workspace): Tree {
  const shop = { projectType: 'application', root: '', sourceRoot: 'src', ...build({}), ...app };
  const tree = new HostTree();
  const config = { version: 1, schematics, projects: { shop, ...projects } };
  tree.create('angular.json', JSON.stringify(config));
  for (const [path, content] of Object.entries(files ?? {})) tree.create(path, content);
  return tree;
}

/** The files of a tree. */
export function filesOf(tree: Tree): Record<string, Buffer> {
  const files: Record<string, Buffer> = {};
  tree.visit((path) => (files[path.slice(1)] = tree.read(path)!));
  return files;
}

/** Runs a schematic of the built package. Each log entry starts with its level. */
export async function runSchematic(
  name: string,
  tree: Tree,
  options: object = {},
): Promise<{ tree: Tree; log: string[] }> {
  const collection = join(ROOT, 'dist/ngx-signal-store/schematics/collection.json');
  const runner = new SchematicTestRunner('ngx-signal-store', collection);
  const log: string[] = [];
  runner.logger.subscribe(({ level, message }) => log.push(`${level}: ${message}`));
  return { tree: await runner.runSchematic(name, options, tree), log };
}
