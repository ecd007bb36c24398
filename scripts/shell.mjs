import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The top of the repository. */
export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/**
 * Runs a program to its end, with its output shown, and returns whether it succeeded.
 * @type {(program: string, args: string[], options?: import('node:child_process').SpawnSyncOptions) => boolean}
 */
export function succeeds(program, args, options) {
  // On Windows, npm is a batch file, which only a shell can start.
  const shell = process.platform === 'win32' && program === 'npm';
  return spawnSync(program, args, { cwd: ROOT, stdio: 'inherit', shell, ...options }).status === 0;
}

/**
 * Like `succeeds`, but ends this process on a failure.
 * @type {(program: string, args: string[], options?: import('node:child_process').SpawnSyncOptions) => void}
 */
export function run(program, args, options) {
  if (succeeds(program, args, options)) return;
  console.error(`Failed: ${program} ${args.join(' ')}`);
  process.exit(1);
}

/** The built package. */
export const DIST = join(ROOT, 'dist/ngx-signal-store');

/** The Angular CLI, as an argument for Node. */
export const NG = join(ROOT, 'node_modules/@angular/cli/bin/ng.js');

/** Playwright's CLI, as an argument for Node. */
export const PLAYWRIGHT = join(ROOT, 'node_modules/@playwright/test/cli.js');

/** @type {(file: string) => any} */
export function readJson(file) {
  return JSON.parse(readFileSync(file, 'utf8'));
}

/**
 * Installs a folder's dependencies, unless they are there in the versions of its lockfile.
 * @type {(folder?: string) => void}
 */
export function installMissing(folder = ROOT) {
  const { packages } = readJson(join(folder, 'package-lock.json'));
  const { dependencies, devDependencies } = packages[''];
  const complete = Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = join(folder, 'node_modules', name, 'package.json');
    return (
      existsSync(manifest) &&
      readJson(manifest).version === packages[`node_modules/${name}`].version
    );
  });
  if (!complete) {
    run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
      cwd: folder,
    });
  }
}

/**
 * The first of some programs that is on the `PATH`.
 * @type {(...names: string[]) => string | undefined}
 */
export function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/**
 * Installs Debian packages, if this is such a system and the user may. Returns whether that worked.
 * @type {(...packages: string[]) => boolean}
 */
export function aptInstall(...packages) {
  if (!onPath('apt-get')) return false;
  const [program, ...prefix] = process.getuid?.() === 0 ? ['apt-get'] : ['sudo', '-n', 'apt-get'];
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  succeeds(program, [...prefix, 'update', '-qq'], { env });
  return succeeds(program, [...prefix, 'install', '-y', '-qq', ...packages], { env });
}
