import { build, BuildOptions } from 'esbuild';
import { unzipSync } from 'fflate';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { linker } from './linker';
import { CACHE, ROOT } from './paths';

/** Workers run side by side, so each has its own folder. */
const OWN = join(CACHE, `worker-${process.env['TEST_PARALLEL_INDEX'] ?? 0}`);

/** Bundles a file of `e2e/apps` against the built package. Returns the folder of the result. */
export async function bundle(name: string, options: BuildOptions = {}): Promise<string> {
  const fesm = join(ROOT, 'dist/ngx-signal-store/fesm2022');
  const entries = readdirSync(fesm).flatMap(
    (file) => /^ngx-signal-store-([a-z]+)\.mjs$/.exec(file)?.[1] ?? [],
  );
  const outdir = options.outdir ?? join(OWN, 'apps', name);
  await build({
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

/** The options for a page that the tests load many times. */
export const FOR_PAGE: BuildOptions = { plugins: [linker], minifyWhitespace: true };

/** The commit of each release. */
export const RELEASES: Record<string, string> = JSON.parse(
  readFileSync(join(ROOT, 'scripts/releases.json'), 'utf8'),
);

/** Like `bundle`, against the source of a release from the repository's history. */
export function bundleWithRelease(name: string, commit: string): Promise<string> {
  const library = 'projects/ngx-signal-store';
  const folder = join(OWN, commit);
  const zip = execFileSync('git', ['archive', '--format=zip', commit, library], { cwd: ROOT });
  writeAll(folder, unzipSync(zip));
  const outdir = join(OWN, 'apps', `${name}-${commit}`);
  const alias = {
    'ngx-signal-store': join(folder, library, 'src/public-api.ts'),
    'ngx-signal-store/idb': join(folder, library, 'idb/src/public-api.ts'),
  };
  return bundle(name, { ...FOR_PAGE, alias, outdir });
}

/** Writes the files of a zip into a folder. */
export function writeAll(folder: string, files: Record<string, Uint8Array>): void {
  for (const [name, bytes] of Object.entries(files)) {
    if (name.endsWith('/')) continue;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
}
