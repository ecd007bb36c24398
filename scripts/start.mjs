import { spawn } from 'node:child_process';
import { installMissing, NG, ROOT } from './shell.mjs';

installMissing();
// Both servers run in this process, so they end with it. The dev server passes `/sync` and `/api` on to them.
const { startSyncServer } = (await import('./sync-server.js')).default;
const { startHeroesServer } = (await import('./heroes-server.js')).default;
const env = {
  ...process.env,
  SYNC_PORT: `${await startSyncServer()}`,
  API_PORT: `${await startHeroesServer()}`,
};
const serve = spawn(process.execPath, [NG, 'serve', 'demo', ...process.argv.slice(2)], {
  cwd: ROOT,
  stdio: 'inherit',
  env,
});
serve.on('exit', (code) => process.exit(code ?? 0));
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => serve.kill(signal));
