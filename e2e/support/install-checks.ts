import { Browser, expect } from '@playwright/test';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { NewApp } from './new-app';
import { ROOT } from './paths';
import { files, listen } from './server';

const FIXTURES = join(ROOT, 'e2e/apps/installed');
const INSTALLED = 'node_modules/ngx-signal-store';
const BUILT = join(ROOT, 'dist/ngx-signal-store/package.json');

const configOf = (app: NewApp): string =>
  app.standalone ? 'src/app/app.config.ts' : 'src/app/app-module.ts';

/** Installs the package, and checks that it has every entry point. */
export async function install(app: NewApp, source: string): Promise<void> {
  expect(await app.run('npm', 'install', source)).not.toMatch(/peer|ERESOLVE/);
  const { exports } = JSON.parse(app.read(`${INSTALLED}/package.json`));
  const built = JSON.parse(readFileSync(BUILT, 'utf8'));
  expect(Object.keys(exports).sort()).toEqual(Object.keys(built.exports).sort());
  const exported = Object.values<object>(exports).flatMap(Object.values);
  expect(exported.filter((file) => !existsSync(join(app.folder, INSTALLED, file)))).toEqual([]);
  expect(existsSync(join(app.folder, INSTALLED, 'docs/offline.md'))).toBe(true);
  // Both sources have one version number, so only the layout shows that npm replaced the package.
  expect(existsSync(join(app.folder, INSTALLED, 'dist'))).toBe(source.startsWith('git+'));
}

/** Runs `ng add` and the generator on fresh sources. */
export async function runSchematics(app: NewApp): Promise<void> {
  app.reset();
  const add = () => app.run('ng', 'add', 'ngx-signal-store', '--skip-confirmation');
  await add();
  expect(await add()).toContain('shop already calls provideSignalStore() or provideStores().');
  expect(app.read(configOf(app)).match(/provideSignalStore\(\)/g)).toHaveLength(1);
  await app.run('ng', 'generate', 'ngx-signal-store:store', 'cart', '--persist', '--protected');
  await app.run('ng', 'generate', 'ngx-signal-store:store', 'people/TeamMemberStore', '--entities');
  if (app.angular < 22) return;
  const cart = app.read('src/app/cart-store.ts').replace(/@Injectable\(.*\)/, '@Service()');
  app.write('src/app/cart-store.ts', cart.replace('Injectable', 'Service'));
}

/** Checks that the generated stores work in an app that has none of the optional peers. */
export async function checkWithoutPeers(app: NewApp, browser: Browser): Promise<void> {
  const peers = Object.keys(JSON.parse(readFileSync(BUILT, 'utf8')).peerDependenciesMeta);
  expect(peers.filter((peer) => existsSync(join(app.folder, 'node_modules', peer)))).toEqual([
    '@angular/common',
  ]);
  await checkPage(app, browser, false);
}

/** Checks that a library can export a protected store, and that the compiler keeps a template from writing to it. */
export async function checkProtectedStore(app: NewApp): Promise<void> {
  const config = (file: string) => ({
    extends: './tsconfig.json',
    compilerOptions: { declaration: true, rootDir: 'src', outDir: 'out-tsc/library', types: [] },
    angularCompilerOptions: { compilationMode: 'partial' },
    files: [`src/app/${file}.ts`],
    references: [],
  });
  const compile = (file: string) => {
    app.write('tsconfig.library.json', JSON.stringify(config(file)));
    return app.run('ngc', '-p', 'tsconfig.library.json');
  };
  app.write(
    'src/app/open.ts',
    app.read('src/app/cart-store.ts').replace('this.select(', 'this.slice('),
  );
  await compile('open');
  expect(app.read('out-tsc/library/app/open.d.ts')).toContain('extends ProtectedStore<');
  app.write(
    'src/app/writer.ts',
    component(true, false).replace('cart.increment()', "cart.set('count', 1)"),
  );
  await expect(compile('writer')).rejects.toThrow(/'set' is protected/);
  rmSync(join(app.folder, 'src/app/writer.ts'));
}

/** Checks the generated stores, the `query`, `offline` and `yjs` entry points, and the testing helpers. */
export async function checkWithPeers(app: NewApp, browser: Browser): Promise<void> {
  cpSync(join(FIXTURES, 'peers-store.ts'), join(app.folder, 'src/app/peers-store.ts'));
  cpSync(join(FIXTURES, 'helpers.vitest.ts'), join(app.folder, 'src/app/helpers.spec.ts'));
  const config = app.read(configOf(app)).replace('provideSignalStore()', '$&, provideStoreQuery()');
  app.write(
    configOf(app),
    `import { provideStoreQuery } from 'ngx-signal-store/query';\n${config}`,
  );
  await checkPage(app, browser, true);
  expect(await app.run('ng', 'test', '--watch=false')).toMatch(/Tests +7 passed \(7\)/);
}

async function checkPage(app: NewApp, browser: Browser, peers: boolean): Promise<void> {
  app.write('src/app/app.ts', component(app.standalone, peers));
  expect(await app.run('ng', 'build')).not.toMatch(/warning/i);
  const site = await listen(files(join(app.folder, 'dist/shop/browser')));
  const page = await browser.newPage();
  try {
    await page.goto(site.url);
    await page.getByRole('button').dblclick();
    await expect(page.getByRole('button')).toHaveText('2 0');
    await page.reload();
    await expect(page.getByRole('button')).toHaveText('2 0');
    if (peers) await expect(page.getByRole('paragraph')).toHaveText('fetched, sent and shared');
  } finally {
    await page.close();
    await site.close();
  }
}

function component(standalone: boolean, peers: boolean): string {
  return `
    import { Component, inject } from '@angular/core';
    import { CartStore } from './cart-store';
    import { TeamMemberStore } from './people/team-member-store';
    ${peers ? "import { PeersStore } from './peers-store';" : ''}

    @Component({
      selector: 'app-root',
      standalone: ${standalone},
      template: \`
        <button (click)="cart.increment()">{{ cart.count() }} {{ team.count() }}</button>
        ${peers ? '<p>{{ peers.copy.state().notes.at(0)?.text }}</p>' : ''}\`,
    })
    export class App {
      cart = inject(CartStore);
      team = inject(TeamMemberStore);
      ${peers ? 'peers = inject(PeersStore);' : ''}
    }`;
}
