import { Tree } from '@angular-devkit/schematics';
import { posix } from 'node:path';
import ts from 'typescript';
import { isOfType, NamedProject } from '../projects.cjs';

/** The file that declares the package functions which `ng add` has to recognize. */
export const KNOWN_FILE = '/ngx-signal-store-known.d.ts';

// These stand in for `node_modules`, which is slow to load and must never be edited.
const KNOWN = `
  declare module 'ngx-signal-store' { function provideSignalStore(); function provideStores(); }
  declare module '@angular/core' { function NgModule(); function mergeApplicationConfig(); }
  declare module '@angular/platform-browser' {
    function bootstrapApplication();
    function createApplication();
  }`;

/** Loads a file and all that it imports from the workspace, so that names can be followed. */
export function loadProgram(
  tree: Tree,
  entry: string,
  tsConfig: string,
  projects: NamedProject[],
): ts.Program {
  const host = hostOf(tree);
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile(tsConfig, host.readFile).config ?? {},
    { ...host, useCaseSensitiveFileNames: true, readDirectory: () => [] },
    posix.dirname(tsConfig),
  );
  return ts.createProgram(
    [KNOWN_FILE, entry],
    {
      ...options,
      paths: { ...options.paths, ...librarySources(host, projects) },
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      noLib: true,
      types: [],
    },
    host,
  );
}

/** The CLI maps a library's name to its build output, which has no source and may not exist. */
function librarySources(host: ts.CompilerHost, projects: NamedProject[]): ts.MapLike<string[]> {
  const paths: ts.MapLike<string[]> = {};
  for (const [, project] of projects) {
    const at = (path: string): string => posix.join('/', project.root, path);
    const { name } = ts.readConfigFile(at('package.json'), host.readFile).config ?? {};
    const { lib } = ts.readConfigFile(at('ng-package.json'), host.readFile).config ?? {};
    const entry = at(lib?.entryFile ?? 'src/public-api.ts');
    if (!isOfType(project, 'library') || !name || !host.fileExists(entry)) continue;
    paths[name] = [entry];
    paths[`${name}/*`] = ['*/src/public-api.ts', '*/public-api.ts', '*/index.ts'].map(at);
  }
  return paths;
}

function hostOf(tree: Tree): ts.CompilerHost {
  const fileExists = (path: string): boolean =>
    !path.includes('/node_modules/') && tree.exists(path);
  const readFile = (path: string): string | undefined => {
    if (path === KNOWN_FILE) return KNOWN;
    const bytes = fileExists(path) ? tree.read(path) : null;
    // `tree.readText` throws unless a file is UTF-8, but the compiler accepts other files too.
    return bytes?.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8');
  };
  return {
    fileExists,
    readFile,
    getSourceFile(path, version) {
      const text = readFile(path);
      return text === undefined ? undefined : ts.createSourceFile(path, text, version, true);
    },
    writeFile: () => undefined,
    getDefaultLibFileName: () => 'lib.d.ts',
    getCurrentDirectory: () => '/',
    getCanonicalFileName: (path) => path,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => '\n',
  };
}
