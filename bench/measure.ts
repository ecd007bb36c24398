import { BrowserContext } from '@playwright/test';
import { RequestListener } from 'node:http';
import { join } from 'node:path';
import { test } from '../e2e/support/fixtures';
import { launchWithExtension } from '../e2e/support/monitor';
import { ROOT } from '../e2e/support/paths';
import { files, listen } from '../e2e/support/server';
import { Costs, pairSummary, PairResult, publish, Result, summary } from './report';

interface Plan {
  contenders: string[];
  suite: {
    title: string;
    ways: number;
    alone?: boolean;
    devMode?: boolean;
  }[];
  pairs: { title: string; baseline: string }[];
}

const ROUNDS = 3;

/** The clock of an isolated page counts in steps of 5 µs, and that of any other in steps of 100. */
function isolated(serve: RequestListener): RequestListener {
  return (request, response) => {
    response.setHeader('Cross-Origin-Opener-Policy', 'same-origin');
    response.setHeader('Cross-Origin-Embedder-Policy', 'require-corp');
    serve(request, response);
  };
}

/** Calls a function of `src/main.ts` in a fresh page. */
async function call<T>(
  context: BrowserContext,
  url: string,
  name: string,
  ...args: unknown[]
): Promise<T> {
  const page = await context.newPage();
  await page.goto(url);
  // Opening a page keeps the browser busy for a while after it has loaded.
  await page.waitForTimeout(300);
  const result = await page.evaluate<T>(`bench.${name}(...${JSON.stringify(args)})`);
  await page.close();
  return result;
}

test('benchmark', async ({ browser, context }) => {
  const only = process.env['BENCH_ONLY'];
  const [production, development] = await Promise.all(
    ['bench', 'bench-dev'].map((folder) => listen(isolated(files(join(ROOT, 'dist', folder))))),
  );
  const { contenders, suite, pairs } = await call<Plan>(context, production.url, 'plan');

  const results: Result[] = [];
  for (const [at, { title, ways, alone, devMode }] of suite.entries()) {
    if (only && !new RegExp(only).test(title)) continue;
    const rounds = contenders.map((): number[] => []);
    // The contenders take turns, so that a slow spell of the machine hits them all.
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, contender] of contenders.slice(0, alone ? 1 : undefined).entries()) {
        let best = Infinity;
        for (let way = 0; way < ways; way++) {
          best = Math.min(
            best,
            (await call<number | undefined>(
              context,
              (devMode ? development : production).url,
              'time',
              at,
              way,
              contender,
            )) ?? Infinity,
          );
        }
        if (best < Infinity) rounds[index].push(best);
      }
    }
    results.push({
      title,
      times: rounds.map((times) => (times.length ? Math.min(...times) : undefined)),
    });
    console.log(summary(results[results.length - 1]));
  }

  const pairResults: PairResult[] = [];
  for (const [at, pair] of pairs.entries()) {
    if (only && !new RegExp(only).test(pair.title)) continue;
    const result = { ...pair, ours: Infinity, plain: Infinity };
    for (let round = 0; round < ROUNDS; round++) {
      for (const side of ['ours', 'plain'] as const) {
        result[side] = Math.min(
          result[side],
          await call(context, production.url, 'timePair', at, side),
        );
      }
    }
    pairResults.push(result);
    console.log(pairSummary(result));
  }

  // A pattern such as `undoMemory() journalCosts(1000)` calls those functions of `src/main.ts`.
  for (const [, name, args] of (only ?? '').matchAll(/(\w+)\((.*?)\)/g)) {
    console.log(await call(context, production.url, name, ...JSON.parse(`[${args}]`)));
  }

  if (!only) {
    const extension = await launchWithExtension();
    const devtools = await call<Costs['devtools']>(extension, production.url, 'devtoolsBurst');
    await extension.close();
    const costs: Costs = {
      devtools,
      undo: await call(context, production.url, 'undoMemory'),
      view: await call(context, production.url, 'viewMemory'),
      received: await call(context, production.url, 'receivedEdit'),
      churn: await call(context, production.url, 'churn'),
      refetch: await call(context, production.url, 'refetch'),
      keyChurn: await call(context, production.url, 'keyChurn'),
      secondQuery: await call(context, production.url, 'secondQuery'),
      storeChurn: await call(context, production.url, 'storeChurn'),
      sync: await call(context, production.url, 'syncSizes'),
      memory: [],
      storage: [],
      journal: [],
      outbox: [],
      journalGrowth: await call(context, production.url, 'journalGrowth'),
    };
    for (const rows of [1000, 10_000, 100_000]) {
      costs.journal.push(await call(context, production.url, 'journalCosts', rows));
    }
    for (const calls of [100, 1000, 10_000]) {
      costs.outbox.push(await call(context, production.url, 'outboxCosts', calls));
    }
    for (const contender of contenders) {
      costs.memory.push(await call(context, production.url, 'memoryPerRow', contender));
    }
    for (const bytes of [1e5, 1e6, 1e7]) {
      costs.storage.push({
        bytes,
        ...(await call<{ save: number; load: number }>(
          context,
          production.url,
          'saveAndLoad',
          bytes,
        )),
      });
    }
    await publish(contenders, results, pairResults, costs, browser.version());
  }
  await Promise.all([production.close(), development.close()]);
});
