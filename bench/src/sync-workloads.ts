import {
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  Signal,
  signal,
  WritableSignal,
} from '@angular/core';
import { EntityStore } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import * as Y from 'yjs';
import { Row } from './contender';
import { Readers } from './readers';
import { makeRows, pick, Trial } from './workloads';

const COUNT = 10_000;

/** Rows in a document, with a signal for each. */
interface SyncedList {
  add(rows: Row[]): void;
  update(id: Row['id'], value: number): void;
  remove(id: Row['id']): void;
  select(id: Row['id']): Signal<Row | undefined>;
}

function bound(doc: Y.Doc, injector?: EnvironmentInjector): SyncedList {
  const store = new EntityStore<Row>([], { injector });
  bindYDoc(store, doc, { injector });
  return {
    add: (rows) => store.add(rows),
    update: (id, value) => store.update(id, { value }),
    remove: (id) => store.remove(id),
    select: (id) => store.item(id),
  };
}

/** A `Y.Map` with a `Y.Map` for each row. It keeps no order, and builds no list. */
function handWritten(doc: Y.Doc): SyncedList {
  const map = doc.getMap<Y.Map<unknown>>('rows');
  const signals = new Map<string, WritableSignal<Row | undefined>>();
  const show = (id: string): void => {
    const row = map.get(id)?.toJSON() as Row | undefined;
    if (signals.has(id)) signals.get(id)?.set(row);
    else signals.set(id, signal(row));
  };
  map.forEach((_, id) => show(id));
  map.observeDeep((events) => {
    for (const { path, keys } of events) {
      for (const id of path.length ? path : keys.keys()) show(`${id}`);
    }
  });
  return {
    add: (rows) =>
      doc.transact(() =>
        rows.forEach((row) => map.set(`${row.id}`, new Y.Map(Object.entries(row)))),
      ),
    update: (id, value) => map.get(`${id}`)?.set('value', value),
    remove: (id) => map.delete(`${id}`),
    select: (id) => signals.get(`${id}`) as Signal<Row | undefined>,
  };
}

/** Edits one field of one of 10,000 rows, and lets a second client's reader of that row see it. */
export function syncedEdit(plain: boolean): Trial & { bytes: number; woken: number } {
  const [here, there] = [new Y.Doc(), new Y.Doc()];
  const [sender, receiver] = [here, there].map((doc) => (plain ? handWritten(doc) : bound(doc)));
  const rows = makeRows(COUNT, true);
  const readers = new Readers();
  const trial = {
    bytes: 0,
    woken: 0,
    step(n: number): void {
      trial.woken = 0;
      sender.update(rows[pick(n, COUNT)].id, n);
      readers.run();
    },
    did: (n: number): boolean => (readers.seen[pick(n, COUNT)] as Row).value === n,
  };
  here.on('update', (update) => {
    trial.bytes = update.length;
    Y.applyUpdate(there, update);
  });
  sender.add(rows);
  for (const { id } of rows) {
    const row = receiver.select(id);
    readers.add(() => (trial.woken++, row()));
  }
  return trial;
}

/** Receives a document of 10,000 rows, and reads a row. */
export function joinDocument(plain: boolean): Trial {
  const parent = inject(EnvironmentInjector);
  const source = new Y.Doc();
  (plain ? handWritten(source) : bound(source)).add(makeRows(COUNT, true, 1));
  const update = Y.encodeStateAsUpdate(source);
  let row: Row | undefined;
  return {
    step() {
      const [doc, injector] = [new Y.Doc(), createEnvironmentInjector([], parent)];
      const list = plain ? handWritten(doc) : bound(doc, injector);
      Y.applyUpdate(doc, update);
      row = list.select(`row-${COUNT - 1}`)();
      injector.destroy();
    },
    did: () => row?.value === 1,
  };
}

/** The sizes of one kind of list, in bytes, and how many readers an edit wakes. */
export type SyncSizes = Record<'edit' | 'woken' | 'rows' | 'edited' | 'churned', number>;

/** What one edit sends, and how large a document gets. */
export function syncSizes(plain: boolean): SyncSizes {
  const trial = syncedEdit(plain);
  trial.step(1);
  const sizeAfter = (use: (list: SyncedList) => void): number => {
    const doc = new Y.Doc();
    use(plain ? handWritten(doc) : bound(doc));
    return Y.encodeStateAsUpdate(doc).length;
  };
  const rows = makeRows(COUNT, true);
  return {
    edit: trial.bytes,
    woken: trial.woken,
    rows: sizeAfter((list) => list.add(rows)),
    edited: sizeAfter((list) => {
      list.add(rows);
      for (let n = 1; n <= 100_000; n++) list.update(rows[pick(n, COUNT)].id, n);
    }),
    churned: sizeAfter((list) => rows.forEach((row) => (list.add([row]), list.remove(row.id)))),
  };
}
