import { Tree } from '@angular-devkit/schematics';
import { buildSync } from 'esbuild';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { writeAll } from '../support/bundle';
import { CACHE, ROOT } from '../support/paths';
import { filesOf } from './workspace';

const DIST = join(ROOT, 'dist/ngx-signal-store');

/** Writes a tree to a folder from which the repository's packages resolve, and gives the folder. */
export function writeTree(name: string, tree: Tree): string {
  const folder = join(CACHE, 'schematics', name.replace(/\W+/g, '-'));
  rmSync(folder, { recursive: true, force: true });
  writeAll(folder, filesOf(tree));
  return folder;
}

/** The errors of one strict program that holds every file of some folders. */
export function typeErrors(folders: string[], aliases: Record<string, string> = {}): string {
  const options: ts.CompilerOptions = {
    strict: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    types: ['jasmine'],
    paths: {
      ...Object.fromEntries(Object.entries(aliases).map(([name, path]) => [name, [path]])),
      'ngx-signal-store': [DIST],
      'ngx-signal-store/*': [join(DIST, 'types/ngx-signal-store-*.d.ts')],
    },
  };
  const host = ts.createCompilerHost(options);
  const files = folders.flatMap((folder) => ts.sys.readDirectory(folder, ['.ts']));
  const program = ts.createProgram(files, options, host);
  return ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host);
}

interface Config {
  imports?: Config[];
  providers?: { provide: string }[];
}

/**
 * Runs an entry file on stand-ins for Angular and the package, and lists the tokens of the root
 * providers in order. `provideSignalStore` shows as `store`, followed by its config if it has one.
 */
export async function rootProviders(
  entry: string,
  alias: Record<string, string> = {},
): Promise<string[]> {
  const providersOf = ({ imports = [], providers = [] }: Config = {}): { provide: string }[] => [
    ...imports.flatMap((imported) => providersOf(imported)),
    ...providers.flat(),
  ];
  const { outputFiles } = buildSync({
    entryPoints: [entry],
    alias,
    external: ['@angular/*', 'ngx-signal-store'],
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
    bundle: true,
    format: 'cjs',
    write: false,
    // The repository's `sideEffects: false` would drop an app's bare imports.
    ignoreAnnotations: true,
  });
  const config = await new Promise<Config | undefined>((start) => {
    const packages = {
      provideSignalStore: (config?: object) => ({
        provide: config ? `store ${JSON.stringify(config)}` : 'store',
      }),
      NgModule: (metadata: Config) => (type: object) => Object.assign(type, metadata),
      mergeApplicationConfig: (...imports: Config[]) => ({ providers: providersOf({ imports }) }),
      bootstrapApplication: (_: unknown, config?: Config) => start(config),
      createApplication: start,
      platformBrowser: () => ({ bootstrapModule: start }),
    };
    new Function('require', 'module', outputFiles[0].text)(() => packages, {});
  });
  return providersOf(config).map(({ provide }) => provide);
}
