import { test } from '@playwright/test';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { shell } from './support/commands';
import {
  checkProtectedStore,
  checkWithoutPeers,
  checkWithPeers,
  install,
  runSchematics,
} from './support/install-checks';
import { newApp } from './support/new-app';
import { ROOT } from './support/paths';

// The orders differ, so that each source is tried once without the optional peers.
const APPS = [
  { angular: 21, standalone: false, order: ['git URL', 'tarball'] },
  { angular: 22, standalone: true, order: ['tarball', 'git URL'] },
] as const;

// One test runs both apps side by side, because they share the tarball.
test('new Angular 21 and 22 apps work with a tarball and with a git URL', async ({ browser }) => {
  const home = mkdtempSync(join(tmpdir(), 'signal-store-'));
  await shell()(home, 'npm', 'pack', join(ROOT, 'dist/ngx-signal-store'));
  const sources = {
    tarball: join(home, readdirSync(home)[0]),
    // The git URL installs the last commit, not the working tree.
    'git URL': `git+${pathToFileURL(ROOT)}`,
  };

  const runs = APPS.map(async ({ angular, standalone, order }) => {
    const app = await test.step(`Angular ${angular}: ng new`, () =>
      newApp(join(home, `${angular}`), angular, standalone));
    for (const source of order) {
      await test.step(`Angular ${angular}: the ${source}`, async () => {
        await install(app, sources[source]);
        await runSchematics(app);
        if (source === order[0]) {
          await checkWithoutPeers(app, browser);
          await checkProtectedStore(app);
          await app.run('npm', 'install', '@tanstack/query-core@5', 'yjs@13');
        }
        await checkWithPeers(app, browser);
      });
    }
  });
  // A failure in one app must not leave the other's commands running.
  await Promise.allSettled(runs);
  await Promise.all(runs);
  // After a failure the apps stay, so that they can be inspected.
  rmSync(home, { recursive: true });
});
