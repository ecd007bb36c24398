import { transformAsync } from '@babel/core';
import { Plugin } from 'esbuild';
import { readFile } from 'node:fs/promises';

const linked = new Map<string, Promise<string>>();

async function link(filename: string): Promise<string> {
  const code = await readFile(filename, 'utf8');
  if (!code.includes('ɵɵngDeclare')) return code;
  const { default: plugin } = await import('@angular/compiler-cli/linker/babel');
  const plugins = [[plugin, { linkerJitMode: true, sourceMapping: false }]];
  const options = { filename, plugins, configFile: false, babelrc: false, compact: true };
  return (await transformAsync(code, { ...options, inputSourceMap: false }))!.code!;
}

/**
 * Compiles Angular's partial declarations, as an app's build does. Otherwise a page has to load
 * the compiler and do that at each of the tests' many reloads.
 */
export const linker: Plugin = {
  name: 'linker',
  setup(build) {
    build.onLoad({ filter: /fesm2022.*\.mjs$/ }, async ({ path }) => {
      if (!linked.has(path)) linked.set(path, link(path));
      return { contents: await linked.get(path) };
    });
  },
};
