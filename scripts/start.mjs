import { installMissing, NG, run } from './shell.mjs';

installMissing();
run(process.execPath, [NG, 'serve', 'demo', ...process.argv.slice(2)]);
