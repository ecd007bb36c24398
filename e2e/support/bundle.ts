import { buildSync, BuildOptions } from 'esbuild';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, ROOT } from './paths';

/** Bundles a file of `e2e/apps` against the built package. Returns the folder of the result. */
export function bundle(name: string, options: BuildOptions = {}): string {
  const fesm = join(ROOT, 'dist/ngx-signal-store/fesm2022');
  const entries = readdirSync(fesm).flatMap(
    (file) => /^ngx-signal-store-([a-z]+)\.mjs$/.exec(file)?.[1] ?? [],
  );
  const outdir = join(CACHE, 'apps', name);
  buildSync({
    entryPoints: [join(ROOT, 'e2e/apps', `${name}.ts`)],
    alias: Object.fromEntries([
      ['ngx-signal-store', join(fesm, 'ngx-signal-store.mjs')],
      ...entries.map((entry) => [
        `ngx-signal-store/${entry}`,
        join(fesm, `ngx-signal-store-${entry}.mjs`),
      ]),
    ]),
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
    bundle: true,
    format: 'esm',
    target: 'es2022',
    outdir,
    ...options,
  });
  return outdir;
}
