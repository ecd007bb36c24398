import { runInInjectionContext } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { EntityStore, persistenceOf, provideSignalStore, StateStorage } from 'ngx-signal-store';
import { idbJournal } from 'ngx-signal-store/idb';
import { Outbox, outbox } from 'ngx-signal-store/offline';
import { Row } from './contender';
import { sleep } from './heap';
import { watchPuts } from './indexed-db';
import { makeRows, pick } from './workloads';

/** What a call costs while `calls` of them wait, on a store of 10,000 rows. Times are milliseconds per call. */
export interface OutboxCosts {
  calls: number;
  queue: number;
  /** Beyond what it takes to load the store with an empty queue. */
  restore: number;
  drain: number;
  /** The characters written from the attempt until the end, without and with the call's share of the folds. */
  written: Record<'entries' | 'average', number>;
}

interface Page {
  list: EntityStore<Row>;
  box: Outbox;
  increment(id: Row['id']): unknown;
  close(): void;
  loadTime: number;
}

const ROWS = 10_000;

function setOnline(value: boolean): void {
  Object.defineProperty(navigator, 'onLine', { value, configurable: true });
  if (value) dispatchEvent(new Event('online'));
}

/** Timers are too coarse for this. */
async function until(test: () => boolean): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  while (!test()) {
    await new Promise((resolve) => ((port1.onmessage = resolve), port2.postMessage(0)));
  }
}

async function openPage(
  storage: StateStorage,
  waiting: number,
  send = (): void => {},
): Promise<Page> {
  const app = await createApplication({ providers: [provideSignalStore({ devtools: false })] });
  const start = performance.now();
  const [list, box] = runInInjectionContext(
    app.injector,
    () =>
      [
        new EntityStore<Row>([], { name: 'list', persist: { storage } }),
        outbox({ name: 'list', storage }),
      ] as const,
  );
  const increment = box.task<Row['id']>('increment', async () => send(), {
    optimistic: (id) => list.update(id, ({ value }) => ({ value: value + 1 })),
  });
  await persistenceOf(list).ready;
  await until(() => box.waiting().length === waiting);
  return { list, box, increment, close: () => app.destroy(), loadTime: performance.now() - start };
}

async function bestLoad(storage: StateStorage, waiting: number): Promise<number> {
  let best = Infinity;
  for (let round = 0; round < 7; round++) {
    const { loadTime, close } = await openPage(storage, waiting);
    best = Math.min(best, loadTime);
    close();
    await sleep(20);
  }
  return best;
}

async function measure(calls: number): Promise<OutboxCosts> {
  const storage = idbJournal({ database: `bench ${crypto.randomUUID()}` });
  const rows = makeRows(ROWS, true);
  const total = (list: Row[]): number => list.reduce((sum, { value }) => sum + value, 0);
  const check = ({ list }: Page): void => {
    if (total(list.snapshot()) !== total(rows) + calls) {
      throw new Error('A call did not count once');
    }
  };
  setOnline(false);
  const filler = await openPage(storage, 0);
  filler.list.setAll(rows);
  await persistenceOf(filler.list).flush();
  filler.close();
  const emptyLoad = await bestLoad(storage, 0);

  const maker = await openPage(storage, 0);
  let start = performance.now();
  for (let n = 0; n < calls; n++) {
    maker.increment(rows[pick(n, ROWS)].id);
    // Listeners and saving run at the end of a tick.
    await Promise.resolve();
  }
  const queue = performance.now() - start;
  check(maker);
  await sleep(500);
  maker.close();
  const restore = (await bestLoad(storage, calls)) - emptyLoad;

  const puts = watchPuts();
  let [sent, entries, before] = [0, 0, { characters: 0, folds: 0 }];
  const sender = await openPage(storage, calls, () => {
    if (sent++ && puts.folds === before.folds) {
      entries = Math.max(entries, puts.characters - before.characters);
    }
    before = { ...puts };
  });
  check(sender);
  start = performance.now();
  setOnline(true);
  while (sent < calls) await sleep(5);
  await until(() => !sender.box.waiting().length);
  const drain = performance.now() - start;
  puts.stop();
  check(sender);
  if (sent !== calls) throw new Error('A call was sent twice');
  sender.close();
  return {
    calls,
    queue: queue / calls,
    restore: restore / calls,
    drain: drain / calls,
    written: { entries, average: puts.characters / calls },
  };
}

/** Queues some calls offline, restores them in a new app, and sends them to a server that answers at once. */
export async function outboxCosts(calls: number): Promise<OutboxCosts> {
  await measure(200);
  return measure(calls);
}
