import { A, B, IMPORT, LIBRARY, library, main, standalone, withModule } from './sources';
import { build, Workspace } from './workspace';

/** An app that `ng add` has to handle. */
export interface Shape extends Workspace {
  /** The root providers afterwards. Default: `store`, then `a`. */
  expected?: string[];
  /** The files that start the app. Default: `src/main.ts`. */
  entries?: string[];
  /** The sources behind import aliases. All shapes share one program, so each name is used once. */
  aliases?: Record<string, string>;
}

const PLAIN = `{ providers: [${A}] }`;
const LIST = `const providers = [${A}];`;
const CONFIGURED = 'provideSignalStore({ devtools: false })';
const KEPT = ['store {"devtools":false}'];
const CONFIG_FILE = 'src/app/app.config.ts';

/** Apps that lack the provider. */
export const LACKING: Record<string, Shape> = {
  'a plain config': { files: standalone(PLAIN) },
  'no config': { files: { 'src/main.ts': main('') }, expected: ['store'] },
  'an empty config': { files: standalone('{}'), expected: ['store'] },
  'a spread config': { files: standalone(PLAIN, '', '{ ...appConfig }') },
  'a spread that overrides providers': {
    files: standalone(PLAIN, '', `{ ...{ providers: [${B}] }, ...appConfig, ...{} }`),
  },
  'providers after a spread': {
    files: standalone(PLAIN, '', `{ ...appConfig, providers: [...appConfig.providers, ${B}] }`),
    expected: ['store', 'a', 'b'],
  },
  'shorthand providers': { files: standalone('{ providers }', LIST) },
  'providers in a constant': { files: standalone('{ providers: ALL }', `const ALL = [${A}];`) },
  'providers from a condition': { files: standalone(`{ providers: Date.now() ? [${A}] : [] }`) },
  'a quoted key and satisfies': { files: standalone(`({ 'providers': [${A}] }) satisfies object`) },
  'a comment before the first provider': { files: standalone(`{ providers: [ // Why\n${A}] }`) },
  'mergeApplicationConfig in the call': {
    files: standalone(PLAIN, '', `mergeApplicationConfig(appConfig, { providers: [${B}] })`),
    expected: ['store', 'a', 'b'],
  },
  'mergeApplicationConfig in a constant': {
    files: standalone(
      `merge(base(), { providers: [${B}] })`,
      `import { mergeApplicationConfig as merge } from '@angular/core';
      const base = () => (${PLAIN});`,
    ),
    expected: ['a', 'store', 'b'],
  },
  'a lazy bootstrap file': {
    files: { 'src/main.ts': "import('./bootstrap');", 'src/bootstrap.ts': main(PLAIN) },
  },
  'a default export behind an alias and a barrel': {
    files: {
      'tsconfig.json': '{ "extends": "./base.json" }',
      'base.json': '{ "compilerOptions": { "paths": { "@app": ["./src/app"] } } }',
      'src/main.ts': main('config', "import { config } from '@app';"),
      'src/app/index.ts': "export { default as config } from './config';",
      'src/app/config.ts': `export default ${PLAIN};`,
    },
    aliases: { '@app': 'src/app/index.ts' },
  },
  createApplication: {
    files: {
      'src/main.ts': `import * as browser from '@angular/platform-browser';
      browser.createApplication(${PLAIN});`,
    },
  },
  'a custom builder': {
    app: build({ builder: 'custom:application', options: { browser: 'src/start.ts' } }),
    files: { 'src/start.ts': main(PLAIN) },
    entries: ['src/start.ts'],
  },
  'a builder that wraps another target': {
    app: build({ builder: 'federation:build', options: { target: 'shop:esbuild' } }),
    files: standalone(PLAIN),
  },
  'an entry file for each configuration, and a server': {
    app: build({
      options: { main: 'src/main.ts', server: 'src/server.ts' },
      configurations: { demo: { main: 'src/demo.ts' } },
    }),
    files: {
      ...standalone(PLAIN),
      'src/demo.ts': main(PLAIN),
      'src/server.ts': main(
        'mergeApplicationConfig({ providers: [] }, appConfig)',
        "import { appConfig } from './app/app.config';",
      ),
    },
    entries: ['src/main.ts', 'src/demo.ts', 'src/server.ts'],
  },
  'another file that is not UTF-8': {
    files: {
      ...standalone(PLAIN, "import './prices';"),
      'src/app/prices.ts': Buffer.from('export {}; // café', 'latin1'),
    },
  },
  'a byte order mark': {
    files: { ...standalone(''), [CONFIG_FILE]: `\uFEFFexport const appConfig = ${PLAIN};` },
  },
  'an unused import of the provider': { files: standalone(PLAIN, IMPORT) },
  'another import of the package': {
    files: standalone(PLAIN, "import { SignalStore } from 'ngx-signal-store';"),
  },
  'a type import and a namespace import of the package': {
    files: standalone(
      PLAIN,
      "import type { Change } from 'ngx-signal-store';\nimport * as all from 'ngx-signal-store';",
    ),
  },
  'the provider only in a test helper, a comment and a string': {
    files: {
      ...standalone(PLAIN, "import './testing'; // provideSignalStore()\n'provideSignalStore()';"),
      'src/app/testing.ts': `${IMPORT} export const testProviders = [provideSignalStore()];`,
    },
  },
  'the provider only in a route': {
    files: standalone(
      "{ providers: [{ provide: 'a', useValue: routes }] }",
      `${IMPORT} const routes = [{ path: 'admin', providers: [provideSignalStore()] }];`,
    ),
  },
  'the provider only in a list that is overridden': {
    files: standalone(
      '{ providers: [provideSignalStore()] }',
      IMPORT,
      `{ ...appConfig, providers: [${A}] }`,
    ),
  },
  'an NgModule': { files: withModule(PLAIN) },
  'an NgModule without providers': { files: withModule('{ imports: [] }'), expected: ['store'] },
  'an NgModule with shorthand providers': { files: withModule('{ providers }', LIST) },
  'an NgModule with providers in a constant': {
    files: withModule('{ providers: ALL }', `const ALL = [${A}];`),
  },
  'an NgModule with a server': {
    app: build({ options: { server: 'src/server.ts' } }),
    files: {
      ...withModule(PLAIN),
      'src/server.ts': "export { AppModule as default } from './app/app-module';",
    },
  },
};

/** Apps that have the provider already. */
export const PROVIDED: Record<string, Shape> = {
  'the provider under another name': {
    files: standalone(
      '{ providers: [stores({ devtools: false })] }',
      "import { provideSignalStore as stores } from 'ngx-signal-store';",
    ),
    expected: KEPT,
  },
  'the provider in a workspace library': {
    projects: LIBRARY,
    files: {
      ...standalone('{ providers: [provideUi()] }', "import { provideUi } from 'ui';"),
      ...library(`${IMPORT} export function provideUi() { return [${CONFIGURED}]; }`),
    },
    aliases: { ui: 'projects/ui/src/public-api.ts' },
    expected: KEPT,
  },
  'the provider in a shorthand list': {
    files: standalone('{ providers }', `${IMPORT} const providers = [${CONFIGURED}];`),
    expected: KEPT,
  },
  'the provider in an imported NgModule': {
    files: withModule(
      '{ imports: [Core] }',
      `${IMPORT} @NgModule({ providers: [${CONFIGURED}] }) class Core {}`,
    ),
    expected: KEPT,
  },
  'the provider in a UTF-16 file': {
    files: {
      ...standalone(''),
      [CONFIG_FILE]: Buffer.from(
        `\uFEFF${IMPORT} export const appConfig = { providers: [${CONFIGURED}] };`,
        'utf16le',
      ),
    },
    // The bundler that runs an entry file reads only UTF-8.
    entries: [],
  },
};
