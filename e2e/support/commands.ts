import { execFile } from 'node:child_process';
import { delimiter, dirname, join } from 'node:path';

/** Runs a program in a folder, and gives its output. It rejects with the output on a failure. */
export type Run = (cwd: string, program: string, ...args: string[]) => Promise<string>;

/** Runs programs as a developer's shell would, with some folders first on the `PATH`. */
export function shell(...bins: string[]): Run {
  // What `npm run` sets for this repository would point a nested npm at it.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local_prefix)|FORCE_COLOR/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    PATH: [...bins, process.env['PATH']].join(delimiter),
    NG_CLI_ANALYTICS: 'false',
    NO_COLOR: '1',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
  };
  return (cwd, program, ...args) =>
    new Promise((resolve, reject) => {
      execFile(program, args, { cwd, env, maxBuffer: Infinity }, (error, stdout, stderr) => {
        if (error) reject(new Error(`${error.message}\n${stdout}`, { cause: error }));
        else resolve(stdout + stderr);
      });
    });
}

/** The folder of a Node that runs an Angular version. If need be, one is installed in `home`. */
export async function nodeFor(angular: number, home: string): Promise<string> {
  if (angular < 22 || runsAngular22()) return dirname(process.execPath);
  const prefix = join(home, 'node');
  const create = ['create', '-y', '-p', prefix, '-c', 'conda-forge', 'nodejs=24'];
  await shell()(home, 'micromamba', ...create).catch((cause: unknown) => {
    throw new Error(
      `Angular 22 does not run on Node ${process.versions.node}, and micromamba could not supply ` +
        'another. Run this test on the latest Node 24, or install micromamba.',
      { cause },
    );
  });
  return join(prefix, 'bin');
}

/** Follows the `engines` of Angular 22's CLI. */
function runsAngular22(): boolean {
  const [major, minor, patch] = process.versions.node.split('.').map(Number);
  if (major === 22) return minor > 22 || (minor === 22 && patch >= 3);
  return major === 24 ? minor >= 15 : major >= 26;
}
