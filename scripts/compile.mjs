import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DIST, ROOT, run } from './shell.mjs';

/**
 * Compiles the TypeScript in a folder against the built package, templates included, or ends this process.
 * @type {(folder: string) => void}
 */
export function compileWithPackage(folder) {
  const paths = {
    'ngx-signal-store': [DIST],
    'ngx-signal-store/*': [join(DIST, 'types/ngx-signal-store-*.d.ts')],
  };
  const compilerOptions = { paths, types: ['jasmine'], outDir: 'out', isolatedModules: false };
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ extends: join(ROOT, 'tsconfig.json'), compilerOptions, include: ['**/*.ts'] }),
  );
  run('npm', ['exec', '--', 'ngc', '-p', folder]);
}
