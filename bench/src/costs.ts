import {
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  Injector,
  runInInjectionContext,
} from '@angular/core';
import {
  EntityStore,
  liveView,
  memoryStorage,
  persistenceOf,
  provideSignalStore,
  SignalStore,
  undoHistory,
} from 'ngx-signal-store';
import { idbStorage } from 'ngx-signal-store/idb';
import { Contender, Row } from './contender';
import { heap, sleep } from './heap';
import { Readers } from './readers';
import { scatteredRows } from './view-workloads';
import { makeRows } from './workloads';

/** The bytes that a list and a live reader add to each of 10,000 rows. */
export async function memoryPerRow(contender: Contender): Promise<number> {
  const injector = inject(Injector);
  const rows = makeRows(10_000);
  const readers = new Readers();
  const before = await heap();
  const list = runInInjectionContext(injector, () => contender.list(rows));
  for (const { id } of rows) readers.add(list.select(id));
  const bytes = (await heap()) - before;
  if (readers.seen.length !== list.ids().length) throw new Error('A row has no reader');
  return bytes / rows.length;
}

/** The bytes that a sorted view and its total add to each of 100,000 rows, which all match. */
export async function viewMemory(): Promise<number> {
  const store = new EntityStore(scatteredRows(100_000));
  const before = await heap();
  const view = liveView(store, { sort: (a, b) => a.value - b.value, limit: 50 });
  const total = view.sum(({ value }) => value);
  total();
  const bytes = (await heap()) - before;
  if (!total()) throw new Error('The view is empty');
  return bytes / view.count();
}

/** How much the heap grows while a million rows, each read, pass through a list of a hundred. */
export async function churn(): Promise<number> {
  const store = new EntityStore(makeRows(100));
  const pass = (from: number, to: number): void => {
    for (let id = from; id < to; id++) {
      store.add({ id, value: 0 });
      store.item(id)();
      store.remove(id - 100);
    }
  };
  pass(100, 10_100);
  const before = await heap();
  pass(10_100, 1_010_100);
  const growth = (await heap()) - before;
  if (store.count() !== 100) throw new Error('The list has changed its length');
  return growth;
}

/** The bytes that 1,000 undo steps on 10,000 rows hold. */
export async function undoMemory(): Promise<number> {
  const store = new EntityStore(makeRows(10_000));
  const history = undoHistory(store, { limit: 1000 });
  store.ids();
  const before = await heap();
  for (let step = 1; step <= 1000; step++) store.update(step, { value: step });
  const bytes = (await heap()) - before;
  let steps = 0;
  while (history.undo()) steps++;
  if (steps !== 1000) throw new Error('Steps were lost');
  return bytes;
}

/** The best time to merge another store's edit to 1 of 10,000 watched rows, and the most readers woken. */
export async function receivedEdit(): Promise<{ time: number; woken: number }> {
  const storage = memoryStorage();
  const rows = makeRows(10_000);
  const [sender, receiver] = ['sender', 'receiver'].map(
    (key) => new EntityStore(rows, { persist: { key, storage, sync: true } }),
  );
  const readers = new Readers();
  let runs = 0;
  for (const { id } of rows) {
    const row = receiver.item(id);
    readers.add(() => (runs++, row()));
  }
  const result = { time: Infinity, woken: 0 };
  for (let n = 1; n <= 20; n++) {
    sender.update(n, { value: n });
    await persistenceOf(sender).flush();
    storage.setItem('receiver', storage.getItem('sender') as string);
    runs = 0;
    const start = performance.now();
    await persistenceOf(receiver).flush();
    readers.run();
    result.time = Math.min(result.time, performance.now() - start);
    result.woken = Math.max(result.woken, runs);
    if ((readers.seen[n] as Row).value !== n) throw new Error('The edit did not arrive');
  }
  return result;
}

/** The milliseconds to save and to load about `bytes` of rows in IndexedDB: the best of three. */
export async function saveAndLoad(bytes: number): Promise<{ save: number; load: number }> {
  const injector = inject(Injector);
  const best = { save: Infinity, load: Infinity };
  for (let round = 0; round < 3; round++) {
    const create = (): SignalStore<{ rows: Row[] }> =>
      new SignalStore(
        { rows: [] as Row[] },
        { name: `${bytes} ${round}`, persist: { storage: idbStorage(), sync: false }, injector },
      );
    const writer = create();
    const rows = makeRows(Math.round(bytes / 29), true);
    await persistenceOf(writer).clear();
    const start = performance.now();
    writer.set('rows', rows);
    await persistenceOf(writer).flush();
    const saved = performance.now();
    const reader = create();
    await persistenceOf(reader).ready;
    best.load = Math.min(best.load, performance.now() - saved);
    best.save = Math.min(best.save, saved - start);
    if (reader.snapshot().rows.length !== rows.length) throw new Error('Rows were lost');
  }
  return best;
}

/** With the extension on the page: the milliseconds for 1,000 writes to 100 kB, and for sending them. */
export async function devtoolsBurst(): Promise<{ writes: number; sending: number }> {
  if (!('__REDUX_DEVTOOLS_EXTENSION__' in globalThis)) throw new Error('The extension is missing');
  const injector = createEnvironmentInjector(
    [provideSignalStore({ devtools: true })],
    inject(EnvironmentInjector),
  );
  const store = new SignalStore({ n: 0, rows: makeRows(3700, true) }, { injector });
  await sleep(2000);
  const start = performance.now();
  for (let n = 1; n <= 1000; n++) store.set('n', n);
  const written = performance.now();
  await Promise.resolve();
  return { writes: written - start, sending: performance.now() - written };
}
