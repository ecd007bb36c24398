import { Injector } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import {
  EntityStore,
  persistenceOf,
  provideSignalStore,
  SignalStore,
  StateStorage,
} from 'ngx-signal-store';
import { idbJournal, idbStorage } from 'ngx-signal-store/idb';
import { createStore } from 'tinybase';
import { createIndexedDbPersister } from 'tinybase/persisters/persister-indexed-db';
import { Row } from './contender';
import { openBare, recordsIn, timeNextRead, watchPuts } from './indexed-db';
import { Readers } from './readers';
import { makeRows, pick } from './workloads';

/** What saving a list costs. Times are in milliseconds. */
export interface JournalCosts {
  rows: number;
  /** To edit one row and save it, on average. */
  save: Record<'journal' | 'put' | 'tinybase', number>;
  /** The characters that such a save writes, without and with its share of the folds. */
  written: Record<'entry' | 'average', number>;
  /** To take in another tab's edit that has been read, and to make it in a store without features. */
  receive: Record<'journal' | 'update' | 'woken', number>;
  load: Record<'journal' | 'idbStorage' | 'tinybase', number>;
}

/** A saved list in an app of its own, as another tab has. */
interface Page {
  list: EntityStore<Row>;
  flush(): Promise<void>;
  close(): void;
  loadTime: number;
  injector: Injector;
}

const unique = (): string => `bench ${crypto.randomUUID()}`;

async function timed(fn: () => unknown): Promise<number> {
  const start = performance.now();
  await fn();
  return performance.now() - start;
}

async function openPage(storage: StateStorage): Promise<Page> {
  const app = await createApplication({ providers: [provideSignalStore({ devtools: false })] });
  const { injector } = app;
  const start = performance.now();
  const store = new SignalStore(
    { rows: [] as Row[] },
    { name: 'list', persist: { storage }, injector },
  );
  const { ready, flush } = persistenceOf(store);
  await ready;
  const loadTime = performance.now() - start;
  const list = new EntityStore(store.slice('rows'), { injector });
  return { list, flush, close: () => app.destroy(), loadTime, injector };
}

/** Saves some rows. Each call of `edit` then changes one, and saves that. */
async function filled(
  storage: StateStorage,
  rows: Row[],
): Promise<Page & { edit(): Promise<Row> }> {
  const page = await openPage(storage);
  page.list.setAll(rows);
  await page.flush();
  let value = 0;
  async function edit(): Promise<Row> {
    const { id } = rows[pick(++value, rows.length)];
    page.list.update(id, { value });
    await page.flush();
    return { id, value };
  }
  return { ...page, edit };
}

async function bestLoad(storage: StateStorage, expected: Row[]): Promise<number> {
  let best = Infinity;
  for (let round = 0; round < 9; round++) {
    const { list, close, loadTime } = await openPage(storage);
    if (JSON.stringify(list.snapshot()) !== JSON.stringify(expected)) {
      throw new Error('Edits were lost');
    }
    best = Math.min(best, loadTime);
    close();
  }
  return best;
}

function readAll(list: EntityStore<Row>): { readers: Readers; runs: number } {
  const result = { readers: new Readers(), runs: 0 };
  for (const id of list.ids()) {
    const row = list.item(id);
    result.readers.add(() => (result.runs++, row()));
  }
  return result;
}

/** The two take turns in blocks, from one fold until a later one. Then the journal grows until the next is near. */
async function saveAndLoad(rows: Row[]): Promise<{
  save: Omit<JournalCosts['save'], 'tinybase'>;
  written: JournalCosts['written'];
  load: Omit<JournalCosts['load'], 'tinybase'>;
}> {
  const storage = idbJournal({ database: unique() });
  const { edit, list, close } = await filled(storage, rows);
  const put = await openBare(unique());
  const puts = watchPuts();
  const total = { edits: 0, journal: 0, put: 0, written: 0, entry: 0 };
  let cycle = 0;
  while (total.edits < 2000 || puts.folds < 2) {
    const { folds } = puts;
    for (cycle = 0; puts.folds === folds; cycle++) {
      puts.characters = 0;
      total.journal += await timed(edit);
      total.written += puts.characters;
      if (puts.folds === folds) total.entry = Math.max(total.entry, puts.characters);
      total.put += await timed(() => put({ ...rows[pick(cycle, rows.length)], value: cycle }));
    }
    total.edits += cycle;
  }
  const { folds } = puts;
  for (let n = 0; n < cycle * 0.98 - 2; n++) await edit();
  if (puts.folds > folds) throw new Error('The journal was folded');
  puts.stop();
  close();

  const whole = idbStorage({ database: unique() });
  (await filled(whole, list.snapshot())).close();
  return {
    save: { journal: total.journal / total.edits, put: total.put / total.edits },
    written: { entry: total.entry, average: total.written / total.edits },
    load: {
      journal: await bestLoad(storage, list.snapshot()),
      idbStorage: await bestLoad(whole, list.snapshot()),
    },
  };
}

/** Both lists have a reader for each row. The plain update is timed the same way: once, after a wait for storage. */
async function receive(rows: Row[]): Promise<JournalCosts['receive']> {
  const storage = idbJournal({ database: unique() });
  const sender = await filled(storage, rows);
  const receiver = await openPage(storage);
  const plain = new EntityStore(rows, { injector: receiver.injector });
  const [theirs, ours] = [readAll(receiver.list), readAll(plain)];
  const [warmUp, rounds] = [500, 1000];
  const result = { journal: 0, update: 0, woken: 0 };
  for (let round = -warmUp; round < rounds; round++) {
    theirs.runs = 0;
    const { id, value } = await sender.edit();
    const journal = await timeNextRead(() => theirs.readers.run());
    const start = performance.now();
    plain.update(id, { value });
    ours.readers.run();
    const update = performance.now() - start;
    if (receiver.list.item(id)()?.value !== value) throw new Error('The edit did not arrive');
    if (round < 0) continue;
    result.journal += journal / rounds;
    result.update += update / rounds;
    result.woken = Math.max(result.woken, theirs.runs);
  }
  sender.close();
  receiver.close();
  return result;
}

async function tinybase(rows: Row[]): Promise<{ save: number; load: number }> {
  const name = unique();
  const store = createStore().setTable(
    'rows',
    Object.fromEntries(rows.map((row) => [row.id, { ...row }])),
  );
  const persister = createIndexedDbPersister(store, name);
  await persister.save();
  const best = { save: Infinity, load: Infinity };
  for (let value = 1; value <= 5; value++) {
    const id = `${rows[value].id}`;
    const save = await timed(() => (store.setCell('rows', id, 'value', value), persister.save()));
    const copy = createStore();
    const load = await timed(() => createIndexedDbPersister(copy, name).load());
    if (copy.getCell('rows', id, 'value') !== value) throw new Error('An edit was lost');
    best.save = Math.min(best.save, save);
    best.load = Math.min(best.load, load);
  }
  return best;
}

/** Measures the journal with a list of `count` rows. */
export async function journalCosts(count: number): Promise<JournalCosts> {
  const rows = makeRows(count, true);
  const { save, written, load } = await saveAndLoad(rows);
  const received = await receive(rows);
  const peer = await tinybase(rows);
  return {
    rows: count,
    save: { ...save, tinybase: peer.save },
    written,
    receive: received,
    load: { ...load, tinybase: peer.load },
  };
}

/** The most that a journal's records hold while 100,000 edits to 10,000 rows are saved, as a multiple of the state. */
export async function journalGrowth(): Promise<number> {
  const database = unique();
  const { edit, list } = await filled(idbJournal({ database }), makeRows(10_000, true));
  let largest = 0;
  for (let n = 1; n <= 100_000; n++) {
    await edit();
    if (n % 199) continue;
    const size = JSON.stringify(await recordsIn(database, 'journal')).length;
    largest = Math.max(largest, size / JSON.stringify(list.snapshot()).length);
  }
  return largest;
}
