import { runInInjectionContext } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { provideSignalStore } from 'ngx-signal-store';
import { provideStoreQuery } from 'ngx-signal-store/query';
import { Contender } from './contender';
import { handWritten } from './contenders/hand-written';
import { ngrx } from './contenders/ngrx';
import { ours } from './contenders/ours';
import { rxAngular } from './contenders/rx-angular';
import { simpleState } from './contenders/simple-state';
import { tanstackDb } from './contenders/tanstack-db';
import { tinybase } from './contenders/tinybase';
import {
  churn,
  devtoolsBurst,
  memoryPerRow,
  receivedEdit,
  saveAndLoad,
  undoMemory,
  viewMemory,
} from './costs';
import { journalCosts, journalGrowth } from './journal-costs';
import { outboxCosts } from './outbox-costs';
import { PAIRS } from './pairs';
import { keyChurn, refetch } from './query-costs';
import { secondQuery, storeChurn } from './reply-costs';
import { SUITE } from './suite';
import { syncSizes } from './sync-workloads';
import { Trial } from './workloads';

const CONTENDERS: Record<string, Contender> = {
  'ngx-signal-store': ours,
  NgRx: ngrx,
  RxAngular: rxAngular,
  'ng-simple-state': simpleState,
  'TanStack DB': tanstackDb,
  TinyBase: tinybase,
  'Hand-written': handWritten,
};

/** A sample is at least this long, because the browser's clock is coarse. */
const SAMPLE_MS = 25;

/** The milliseconds per step in the best of seven samples, after a warm-up. Checks each sample's work. */
async function time(trial: Trial): Promise<number> {
  let n = 0;
  const sample = async (steps: number): Promise<number> => {
    const start = performance.now();
    for (let step = 0; step < steps; step++) {
      const pending = trial.step(++n);
      if (pending) await pending;
    }
    const elapsed = performance.now() - start;
    if (!trial.did(n)) throw new Error('A step did not do its work');
    return elapsed;
  };
  let steps = 1;
  for (const end = performance.now() + 250; performance.now() < end;) {
    if ((await sample(steps)) < SAMPLE_MS) steps *= 2;
  }
  const samples: number[] = [];
  while (samples.length < 7) samples.push((await sample(steps)) / steps);
  return Math.min(...samples) / (trial.parts ?? 1);
}

async function inApp<T>(fn: () => T): Promise<Awaited<T>> {
  const app = await createApplication({
    providers: [provideSignalStore({ devtools: false }), provideStoreQuery()],
  });
  return await runInInjectionContext(app.injector, fn);
}

// `measure.ts` loads this page anew for each call, so that no contender warms or pollutes another's code.
Object.assign(globalThis, {
  bench: {
    plan: () => ({
      contenders: Object.keys(CONTENDERS),
      suite: SUITE.map((entry) => ({ ...entry, ways: entry.ways.length })),
      pairs: PAIRS.map(({ title, baseline }) => ({ title, baseline })),
    }),
    timePair: async (pair: number, side: 'ours' | 'plain') => time(await inApp(PAIRS[pair][side])),
    async time(entry: number, way: number, contender: string): Promise<number | undefined> {
      const trial = await inApp(() => SUITE[entry].ways[way](CONTENDERS[contender]));
      return trial && time(trial);
    },
    memoryPerRow: (contender: string) => inApp(() => memoryPerRow(CONTENDERS[contender])),
    saveAndLoad: (bytes: number) => inApp(() => saveAndLoad(bytes)),
    journalCosts,
    journalGrowth,
    outboxCosts,
    undoMemory: () => inApp(undoMemory),
    viewMemory: () => inApp(viewMemory),
    receivedEdit: () => inApp(receivedEdit),
    refetch: () => inApp(refetch),
    keyChurn: () => inApp(keyChurn),
    secondQuery: () => inApp(secondQuery),
    storeChurn: () => inApp(storeChurn),
    syncSizes: () => inApp(() => [syncSizes(false), syncSizes(true)]),
    churn: () => inApp(churn),
    devtoolsBurst: () => inApp(devtoolsBurst),
  },
});
