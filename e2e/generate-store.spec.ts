import { Tree } from '@angular-devkit/schematics';
import { expect, test } from '@playwright/test';
import { typeErrors, writeTree } from './schematics/compile';
import { LIBRARY } from './schematics/sources';
import { filesOf, runSchematic, treeOf, Workspace } from './schematics/workspace';

async function generate(workspace: Workspace, ...stores: object[]): Promise<Tree> {
  let tree = treeOf(workspace);
  for (const options of stores) ({ tree } = await runSchematic('store', tree, options));
  return tree;
}

test('generated stores and their specs compile', async () => {
  const tree = await generate(
    {},
    { name: 'cart', persist: true },
    { name: 'people/TeamMemberStore', entities: true, persist: true },
    { name: 'signal', entities: true },
    { name: 'entity' },
    { name: 'store' },
    { name: 'safe', protected: true, persist: true },
    { name: 'vault', protected: true, entities: true },
    { name: "bob's/größe2" },
  );
  expect(Object.keys(filesOf(tree)).filter((path) => path.endsWith('.ts'))).toHaveLength(16);
  expect(typeErrors([writeTree('generated stores', tree)])).toBe('');
});

test('stores of one name get a key each, which their specs seed', async () => {
  const stores = [
    { name: 'cart', project: 'shop' },
    { name: 'shop/cart', project: 'shop' },
    { name: 'cart', project: 'shop', path: 'src/app/admin' },
    { name: 'help\\cart', project: 'shop' },
    { name: 'cart', project: 'ui' },
  ];
  const tree = await generate(
    { projects: LIBRARY },
    ...stores.map((store) => ({ ...store, persist: true })),
  );
  for (const [folder, key] of [
    ['src/app', 'cart'],
    ['src/app/shop', 'shop/cart'],
    ['src/app/admin', 'admin/cart'],
    ['src/app/help', 'help/cart'],
    ['projects/ui/src/lib', 'ui/cart'],
  ]) {
    expect(tree.readText(`${folder}/cart-store.ts`)).toContain(`name: '${key}', persist: true`);
    expect(tree.readText(`${folder}/cart-store.spec.ts`)).toContain(`states = { '${key}':`);
  }
});

test('a spec is written unless --skip-tests or the setting for services says not to', async () => {
  const hasSpec = async (workspace: Workspace, skipTests?: boolean) =>
    (await generate(workspace, { name: 'cart', skipTests })).exists('src/app/cart-store.spec.ts');
  const minimal = { schematics: { '@schematics/angular:service': { skipTests: true } } };
  const nested = { schematics: { '@schematics/angular': { service: { skipTests: true } } } };
  expect({
    plain: await hasSpec({}),
    skipped: await hasSpec({}, true),
    minimalApp: await hasSpec({ app: minimal }),
    minimalWorkspace: await hasSpec(nested),
    askedFor: await hasSpec({ app: minimal }, false),
  }).toEqual({
    plain: true,
    skipped: false,
    minimalApp: false,
    minimalWorkspace: false,
    askedFor: true,
  });
});

const BASE = 'is a name that the new store imports. Choose another name, such as';
const LETTERS = 'makes no class name. Start with a letter, and use letters, digits and dashes.';
const PROJECT = "Pass --project with one of the workspace's projects:";
const REFUSED: [options: object, message: string, workspace?: Workspace][] = [
  [{ name: 'signal' }, `SignalStore ${BASE} app-signal.`],
  [{ name: 'shop/EntityStore', entities: true }, `EntityStore ${BASE} app-entity.`],
  [{ name: '2fa' }, `"2fa" ${LETTERS}`],
  [{ name: '' }, `"" ${LETTERS}`],
  [{ name: '../../../cart' }, '"../../../cart" is outside the workspace. Use a path inside it.'],
  [{ name: 'cart', project: 'typo' }, `${PROJECT} shop.`],
  [{ name: 'cart' }, `${PROJECT} shop, ui.`, { projects: LIBRARY }],
  [
    { name: 'mine' },
    'src/app/mine-store.ts already exists. Choose another name, or delete that file.',
    { files: { 'src/app/mine-store.ts': '// Mine' } },
  ],
];

for (const [options, message, workspace = {}] of REFUSED) {
  test(`the generator refuses ${JSON.stringify(options)}`, async () => {
    await expect(generate(workspace, options)).rejects.toThrow(message);
  });
}
