import { spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from './support/fixtures';
import { ROOT } from './support/paths';
import { files, listen } from './support/server';

const DIST = join(ROOT, 'dist/ngx-signal-store');
const readJson = (file: string) => JSON.parse(readFileSync(file, 'utf8'));

const APPS = [
  // The git URL installs the last commit, not the working tree.
  { angular: 21, standalone: false, from: 'a git URL' },
  { angular: 22, standalone: true, from: 'a tarball' },
];

for (const { angular, standalone, from } of APPS) {
  test(`a new Angular ${angular} ${standalone ? 'standalone' : 'NgModule'} app works with ${from}`, async ({
    page,
  }) => {
    const home = mkdtempSync(join(tmpdir(), 'signal-store-'));
    const tools = join(home, 'tools');
    const app = join(home, 'shop');
    // Angular 22 needs a newer Node than the one that this workspace is built with.
    const node = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform}-${process.arch}`;
    const bins = [
      join(tools, 'node_modules', node, 'bin'),
      join(app, 'node_modules/.bin'),
      join(tools, 'node_modules/.bin'),
    ];
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_local_prefix)|FORCE_COLOR/.test(name),
    );
    const env = {
      ...Object.fromEntries(inherited),
      PATH: [...bins, process.env['PATH']].join(delimiter),
      NG_CLI_ANALYTICS: 'false',
    };
    const run = (cwd: string, program: string, ...args: string[]) => {
      const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: 'utf8' });
      expect(status, `${program} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
      return stdout + stderr;
    };
    const install = (cwd: string, ...packages: string[]) =>
      run(cwd, 'npm', 'install', '--no-audit', '--no-fund', ...packages);

    mkdirSync(tools);
    writeFileSync(join(tools, 'package.json'), '{}');
    install(tools, `@angular/cli@${angular}`, ...(angular > 21 ? [`${node}@24`] : []));
    run(
      home,
      'ng',
      'new',
      'shop',
      '--defaults',
      '--skip-git',
      '--skip-install',
      '--routing=false',
      `--standalone=${standalone}`,
    );

    // Of the optional peers, only `@angular/common` stays, which every app needs.
    const manifest = readJson(join(app, 'package.json'));
    for (const name of ['@angular/forms', '@angular/router']) delete manifest.dependencies[name];
    // The generator can name a patch release that is not published yet.
    manifest.devDependencies['@angular/build'] = `^${angular}.0.0`;
    writeFileSync(join(app, 'package.json'), JSON.stringify(manifest));
    install(app);
    run(home, 'npm', 'pack', DIST);
    const tarball = join(
      home,
      readdirSync(home).find((file) => file.endsWith('.tgz'))!,
    );
    expect(install(app, from === 'a tarball' ? tarball : `git+${pathToFileURL(ROOT)}`)).not.toMatch(
      /peer|ERESOLVE/,
    );

    const installed = join(app, 'node_modules/ngx-signal-store');
    const { exports } = readJson(join(installed, 'package.json'));
    expect(Object.keys(exports).sort()).toEqual(
      Object.keys(readJson(join(DIST, 'package.json')).exports).sort(),
    );
    const exported = Object.values<object>(exports).flatMap(Object.values);
    expect(exported.filter((file) => !existsSync(join(installed, file)))).toEqual([]);
    expect(
      ['immer', 'idb-keyval', '@ngrx/store', '@angular/forms'].filter((peer) =>
        existsSync(join(app, 'node_modules', peer)),
      ),
    ).toEqual([]);

    for (let times = 0; times < 2; times++) {
      run(app, 'ng', 'add', 'ngx-signal-store', '--skip-confirmation');
    }
    const config = readFileSync(
      join(app, 'src/app', standalone ? 'app.config.ts' : 'app-module.ts'),
      'utf8',
    );
    expect(config.match(/provideSignalStore\(\)/g)).toHaveLength(1);
    run(app, 'ng', 'generate', 'ngx-signal-store:store', 'cart', '--persist');
    run(app, 'ng', 'generate', 'ngx-signal-store:store', 'people/TeamMemberStore', '--entities');

    rmSync(join(app, 'src/app/app.spec.ts'));
    writeFileSync(
      join(app, 'src/app/app.ts'),
      `import { Component, inject } from '@angular/core';
      import { CartStore } from './cart-store';
      import { TeamMemberStore } from './people/team-member-store';

      @Component({
        selector: 'app-root',
        standalone: ${standalone},
        template: '<button (click)="cart.increment()">{{ cart.count() }} {{ team.count() }}</button>',
      })
      export class App {
        cart = inject(CartStore);
        team = inject(TeamMemberStore);
      }`,
    );
    expect(run(app, 'ng', 'build')).not.toMatch(/warning/i);
    expect(run(app, 'ng', 'test', '--watch=false')).toMatch(/Tests.*2 passed/);

    const site = await listen(files(join(app, 'dist/shop/browser')));
    await page.goto(site.url);
    await page.getByRole('button').dblclick();
    await expect(page.getByRole('button')).toHaveText('2 0');
    await page.reload();
    await expect(page.getByRole('button')).toHaveText('2 0');
    await site.close();
    rmSync(home, { recursive: true });
  });
}
