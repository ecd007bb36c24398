import { unzipSync } from 'fflate';
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compileWithPackage } from './compile.mjs';
import { readJson, ROOT } from './shell.mjs';

// Compiles the demo of each earlier release against the built package, which must still accept it.

const OUT = join(ROOT, '.cache/releases');
const releases = readJson(join(ROOT, 'scripts/releases.json'));

rmSync(OUT, { recursive: true, force: true });
for (const [version, commit] of Object.entries(releases)) {
  const zip = execFileSync('git', ['archive', '--format=zip', commit, 'demo/src'], { cwd: ROOT });
  for (const [name, bytes] of Object.entries(unzipSync(zip))) {
    if (name.endsWith('/')) continue;
    const file = join(OUT, version, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, bytes);
  }
}
compileWithPackage(OUT);
console.log(`The demos of ${Object.keys(releases).join(' and ')} compile.`);
