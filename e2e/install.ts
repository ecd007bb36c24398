import { Browser, test } from '@playwright/test';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { shell } from './support/commands';
import {
  checkWithoutPeers,
  checkWithPeers,
  install,
  runSchematics,
} from './support/install-checks';
import { newApp, NewApp } from './support/new-app';
import { ROOT } from './support/paths';

// One test runs both apps side by side, because the project has a single worker.
test('new Angular 21 and 22 apps work with a tarball and with a git URL', async ({ browser }) => {
  const home = mkdtempSync(join(tmpdir(), 'signal-store-'));
  const tarball = await pack(home);
  const builtFromGit = join(home, 'built-from-git.tar');

  const angular21 = test.step('21: ng new, and install from a git URL', async () => {
    const app = await newApp(join(home, '21'), 21, false);
    // The git URL installs the last commit, not the working tree.
    await install(app, `git+${pathToFileURL(ROOT)}`, true);
    // npm takes minutes to build a git URL, and does so apart from the app. So 22 reuses the result.
    await app.run('tar', '-cf', builtFromGit, '-C', 'node_modules', 'ngx-signal-store');
    return app;
  });
  const angular22 = test.step('22: ng new, and install from a tarball', async () => {
    const app = await newApp(join(home, '22'), 22, true);
    await install(app, tarball, false);
    return app;
  });

  const results = await Promise.allSettled([
    angular21.then(async (app) => {
      await test.step('21: use the git URL', () => useFirst(app, browser));
      await test.step('21: use the tarball', () => useNext(app, browser, tarball, false));
    }),
    angular22.then(async (app) => {
      await test.step('22: use the tarball', () => useFirst(app, browser));
      await angular21;
      await test.step('22: use the git URL', () => useNext(app, browser, builtFromGit, true));
    }),
  ]);
  // After a failure the apps stay, so that they can be inspected.
  for (const result of results) if (result.status === 'rejected') throw result.reason;
  rmSync(home, { recursive: true });
});

async function pack(folder: string): Promise<string> {
  await shell()(folder, 'npm', 'pack', join(ROOT, 'dist/ngx-signal-store'));
  return join(folder, readdirSync(folder)[0]);
}

async function useFirst(app: NewApp, browser: Browser): Promise<void> {
  await runSchematics(app);
  await checkWithoutPeers(app, browser);
  await app.run('npm', 'install', '@tanstack/query-core@5', 'yjs@13');
  await checkWithPeers(app, browser);
}

async function useNext(
  app: NewApp,
  browser: Browser,
  source: string,
  fromGit: boolean,
): Promise<void> {
  await install(app, source, fromGit);
  await runSchematics(app);
  await checkWithPeers(app, browser);
}
