import { EnvironmentProviders, ErrorHandler, Injector, Provider } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import fc from 'fast-check';
import { provideSignalStore } from 'ngx-signal-store';
import { Network, settle } from './network';

/** Checks a property. `SIMULATION_RUNS` and `SIMULATION_SEED` in the environment change how often and on what. */
export async function simulate<T>(
  cases: fc.Arbitrary<T>,
  run: (sample: T) => Promise<void>,
  runs = 150,
) {
  const { simulation } = (
    globalThis as unknown as {
      __karma__: { config: { simulation: { runs?: number; seed?: number } } };
    }
  ).__karma__.config;
  const outcome = await fc.check(fc.asyncProperty(cases, run), {
    seed: simulation.seed ?? 1,
    numRuns: simulation.runs ?? runs,
    includeErrorInReport: true,
  });
  // The report has the seed and the shrunk case.
  expect(outcome.failed)
    .withContext(`${fc.defaultReportMessage(outcome)}`)
    .toBeFalse();
}

/** The time limit of a spec that calls `simulate`. */
export const SIMULATION_TIMEOUT = 3_600_000;

/** Runs `fn` with an app for each tab, all on one network. Their reported errors go into one list. */
export async function withTabs(
  network: Network,
  count: number,
  fn: (injectors: Injector[], errors: unknown[]) => Promise<void>,
  providersOf: (tab: number) => (Provider | EnvironmentProviders)[] = () => [],
) {
  const errors: unknown[] = [];
  localStorage.clear();
  const handler = {
    provide: ErrorHandler,
    useValue: { handleError: (error: unknown) => errors.push(error) },
  };
  const create = (_: unknown, tab: number) =>
    createApplication({ providers: [provideSignalStore(), handler, providersOf(tab)] });
  const apps = await Promise.all(Array.from({ length: count }, create));
  const uninstall = network.install();
  try {
    await fn(
      apps.map(({ injector }) => injector),
      errors,
    );
  } finally {
    apps.forEach((app) => app.destroy());
    await settle();
    uninstall();
  }
}

/** Throws unless some lists hold the same rows in the same order. */
export function checkEqual(lists: readonly object[][]) {
  const texts = lists.map((rows) => JSON.stringify(rows.map((row) => Object.entries(row).sort())));
  if (new Set(texts).size > 1) throw new Error(`They disagree:\n${texts.join('\n')}`);
}
