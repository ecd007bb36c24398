import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeFor, shell } from './commands';

/** An app made by `ng new`, with its dependencies installed. */
export interface NewApp {
  folder: string;
  angular: number;
  standalone: boolean;
  /** Runs a program in the app's folder, on a Node that suits its Angular. */
  run(program: string, ...args: string[]): Promise<string>;
  read(path: string): string;
  write(path: string, text: string): void;
  /** Puts `src` back as `ng new` wrote it. */
  reset(): void;
}

/** Makes an app in `home`. Of the optional peers it has only `@angular/common`, as every app does. */
export async function newApp(home: string, angular: number, standalone: boolean): Promise<NewApp> {
  const [tools, folder, original] = ['tools', 'shop', 'src'].map((name) => join(home, name));
  mkdirSync(tools, { recursive: true });
  const bins = [folder, tools].map((parent) => join(parent, 'node_modules/.bin'));
  const run = shell(await nodeFor(angular, home), ...bins);
  const app: NewApp = {
    folder,
    angular,
    standalone,
    run: (program, ...args) => run(folder, program, ...args),
    read: (path) => readFileSync(join(folder, path), 'utf8'),
    write: (path, text) => writeFileSync(join(folder, path), text),
    reset() {
      rmSync(join(folder, 'src'), { recursive: true });
      cpSync(original, join(folder, 'src'), { recursive: true });
    },
  };

  writeFileSync(join(tools, 'package.json'), '{}');
  await run(tools, 'npm', 'install', `@angular/cli@${angular}`);
  const flags = ['--defaults', '--skip-git', '--skip-install', '--routing=false'];
  await run(home, 'ng', 'new', 'shop', ...flags, `--standalone=${standalone}`);
  // That spec tests the welcome page, which the install test replaces.
  rmSync(join(folder, 'src/app/app.spec.ts'));
  cpSync(join(folder, 'src'), original, { recursive: true });

  const manifest = JSON.parse(app.read('package.json'));
  for (const name of ['@angular/forms', '@angular/router']) delete manifest.dependencies[name];
  // The generator can name a patch release that is not published yet.
  manifest.devDependencies['@angular/build'] = `^${angular}.0.0`;
  app.write('package.json', JSON.stringify(manifest));
  await app.run('npm', 'install');
  return app;
}
