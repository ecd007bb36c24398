import { expect, test } from '@playwright/test';
import { join } from 'node:path';
import { LACKING, PROVIDED, Shape } from './schematics/app-shapes';
import { rootProviders, typeErrors, writeTree } from './schematics/compile';
import { A, IMPORT, LIBRARY, library, main, standalone } from './schematics/sources';
import { build, filesOf, runSchematic, treeOf, Workspace } from './schematics/workspace';

const SHAPES = Object.entries({ ...LACKING, ...PROVIDED });
const ALREADY = 'info: shop already calls provideSignalStore() or provideStores().';
const PLAIN = `{ providers: [${A}] }`;

async function addTo(name: string, shape: Shape) {
  const { tree, log } = await runSchematic('ng-add', treeOf(shape));
  const folder = writeTree(name, tree);
  const aliases = Object.entries(shape.aliases ?? {}).map(([as, path]) => [as, join(folder, path)]);
  return { tree, log, folder, aliases: Object.fromEntries(aliases) };
}

for (const [name, shape] of SHAPES) {
  test(`ng add leaves one store provider, and all others, in an app with ${name}`, async () => {
    const { tree, log, folder, aliases } = await addTo(name, shape);
    expect(log).toEqual(name in PROVIDED ? [ALREADY] : []);
    for (const entry of shape.entries ?? ['src/main.ts']) {
      const providers = await rootProviders(join(folder, entry), aliases);
      expect(providers).toEqual(shape.expected ?? ['store', 'a']);
    }

    const once = filesOf(tree);
    const again = await runSchematic('ng-add', tree);
    expect([again.log, filesOf(again.tree)]).toEqual([[ALREADY], once]);
  });
}

test('every app compiles after ng add', async () => {
  const results = await Promise.all(SHAPES.map(([name, shape]) => addTo(name, shape)));
  const folders = results.map(({ folder }) => folder);
  const aliases = Object.assign({}, ...results.map(({ aliases }) => aliases));
  expect(typeErrors(folders, aliases)).toBe('');
});

test('ng add puts the provider first, and keeps the layout of the file', async () => {
  const path = 'src/app/app.config.ts';
  const before = [
    "import './a'; // Why",
    'export const appConfig = { providers: [',
    `  ${A},`,
    ']};',
  ];
  const files = { ...standalone(''), [path]: before.join('\r\n') };
  const { tree } = await runSchematic('ng-add', treeOf({ files }));
  expect(tree.readText(path).split('\r\n')).toEqual([
    before[0],
    IMPORT,
    before[1],
    '  provideSignalStore(),',
    ...before.slice(2),
  ]);
});

const NOT_FOUND = 'The providers that src/main.ts starts with could not be found.';
const MANUAL: [name: string, workspace: Workspace, reason: string][] = [
  ['a missing entry file', {}, 'The entry file src/main.ts does not exist.'],
  [
    'no bootstrap call',
    { files: { 'src/main.ts': "import { start } from 'shell'; start();" } },
    'No call that starts the application was found from src/main.ts.',
  ],
  [
    'two bootstrap calls',
    { files: { 'src/main.ts': `${main(PLAIN)} bootstrapApplication(App);` } },
    'src/main.ts starts more than one application.',
  ],
  ['a config from a function', { files: standalone('create()') }, NOT_FOUND],
  ['an unknown spread', { files: standalone('{ providers: [], ...create() }') }, NOT_FOUND],
  ['a computed key', { files: standalone('{ providers: [], [key]: [] }') }, NOT_FOUND],
  ['a config that refers to itself', { files: standalone('{ ...appConfig }') }, NOT_FOUND],
  [
    'a config that is reassigned',
    { files: { 'src/main.ts': main('config', `let config = {}; config = ${PLAIN};`) } },
    NOT_FOUND,
  ],
  [
    'a config in a library',
    {
      projects: LIBRARY,
      files: {
        'src/main.ts': main('config', "import { config } from 'ui';"),
        ...library(`export const config = ${PLAIN};`),
      },
    },
    'The providers that src/main.ts starts with belong to another project.',
  ],
  [
    'a config that the build replaces',
    {
      app: build({
        configurations: {
          production: { fileReplacements: [{ replace: 'src/app/app.config.ts', with: 'x.ts' }] },
        },
      }),
      files: standalone(PLAIN),
    },
    'A build configuration replaces src/app/app.config.ts with another file.',
  ],
  [
    'a config that is not UTF-8',
    { files: { 'src/main.ts': Buffer.from(main(PLAIN, '// café'), 'latin1') } },
    'src/main.ts is not UTF-8 text.',
  ],
  [
    'a syntax error',
    { files: standalone(PLAIN, 'const = ;') },
    'src/app/app.config.ts has a syntax error.',
  ],
  [
    'a function of the same name',
    { files: standalone(PLAIN, 'function provideSignalStore() {}') },
    'src/app/app.config.ts uses the name provideSignalStore for something else.',
  ],
  [
    'a browser config that can be edited, and a server config that cannot',
    {
      app: build({ options: { server: 'src/server.ts' } }),
      files: { ...standalone(PLAIN), 'src/server.ts': main('create()') },
    },
    'The providers that src/server.ts starts with could not be found.',
  ],
];

for (const [name, workspace, reason] of MANUAL) {
  test(`ng add changes nothing, and prints the manual step, for ${name}`, async () => {
    const { tree, log } = await runSchematic('ng-add', treeOf(workspace));
    expect(log).toEqual([
      `warn: ${reason} No source file was changed. To finish, import provideSignalStore from 'ngx-signal-store', and add provideSignalStore() to the application's root providers.`,
    ]);
    expect(filesOf(tree)).toEqual(filesOf(treeOf(workspace)));
  });
}

test('ng add asks for --project, unless it names one application', async () => {
  const admin = { projectType: 'application', root: 'projects/admin' };
  const files = { ...standalone(PLAIN), 'projects/admin/src/main.ts': main(PLAIN) };
  const add = (project?: string) =>
    runSchematic('ng-add', treeOf({ projects: { admin, ...LIBRARY }, files }), { project });
  const message = "Pass --project with one of the workspace's applications:";
  for (const project of [undefined, 'ui', 'typo']) {
    await expect(add(project)).rejects.toThrow(`${message} shop, admin.`);
  }
  await expect(runSchematic('ng-add', treeOf({ app: LIBRARY.ui }))).rejects.toThrow(
    `${message} it has none.`,
  );

  const edited = Object.entries(filesOf((await add('admin')).tree))
    .filter(([, content]) => content.includes('provideSignalStore()'))
    .map(([path]) => path);
  expect(edited).toEqual(['projects/admin/src/main.ts']);
});

test('ng add leaves an app with provideStores as it is', async () => {
  const imports = "import { provideStores } from 'ngx-signal-store';";
  const files = standalone('{ providers: [provideStores()] }', imports);
  expect((await addTo('provideStores', { files })).log).toEqual([ALREADY]);
});
