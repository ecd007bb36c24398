import { signal } from '@angular/core';
import {
  BTreeIndex,
  Collection,
  createCollection,
  createLiveQueryCollection,
  gte,
  SyncConfig,
} from '@tanstack/db';
import { Contender, FLOOR, Id, PAGE, Row } from '../contender';
import { following, rowSignals } from './bridge';

type Write = (type: 'insert' | 'update' | 'delete', rows: readonly Row[]) => void;

/** A collection that is fed through its sync writer, which skips the optimistic layer. */
function collectionOf(initial: Row[]): [Collection<Row, Id>, Write] {
  let writer: Parameters<SyncConfig<Row, Id>['sync']>[0];
  const write: Write = (type, rows) => {
    writer.begin();
    for (const value of rows) writer.write({ type, value });
    void writer.commit();
  };
  const collection = createCollection<Row, Id>({
    getKey: ({ id }) => id,
    startSync: true,
    autoIndex: 'eager',
    defaultIndexType: BTreeIndex,
    sync: {
      rowUpdateMode: 'full',
      sync(params) {
        writer = params;
        write('insert', initial);
        params.markReady();
      },
    },
  });
  return [collection, write];
}

/** TanStack DB. It has lists only, and they have no order. */
export const tanstackDb: Contender = {
  list(rows) {
    const [collection, write] = collectionOf(rows);
    const signals = rowSignals(
      (id) => collection.get(id),
      () => [...collection.keys()],
    );
    collection.subscribeChanges(
      (changes) => {
        for (const { type, key, value } of changes) {
          signals.rowChanged(key, type === 'delete' ? undefined : value);
          if (type !== 'update') signals.idsChanged();
        }
      },
      { includeInitialState: false },
    );
    return {
      ...signals,
      update: (id, value) => write('update', [{ id, value }]),
      upsert: (row) => write(collection.has(row.id) ? 'update' : 'insert', [row]),
      add: (row) => write('insert', [row]),
      remove: (id) => write('delete', [{ id, value: 0 }]),
      setAll: (next) => write('update', next),
    };
  },
  table(rows) {
    const [collection, write] = collectionOf(rows);
    const top = createLiveQueryCollection({
      startSync: true,
      query: (q) =>
        q
          .from({ row: collection })
          .where(({ row }) => gte(row.value, FLOOR))
          .orderBy(({ row }) => row.value, 'desc')
          .limit(PAGE),
    });
    // A query's `sum` adds up all rows after each change. Following the changes is much faster.
    const counted = (row?: Row): number => (row && row.value >= FLOOR ? row.value : 0);
    const total = signal(rows.reduce((sum, row) => sum + counted(row), 0));
    collection.subscribeChanges(
      (changes) => {
        for (const { value, previousValue } of changes) {
          total.update((sum) => sum + counted(value) - counted(previousValue));
        }
      },
      { includeInitialState: false },
    );
    return {
      update: (id, value) => write('update', [{ id, value }]),
      top: following(
        () => top.toArray,
        (listener) => top.subscribeChanges(listener),
      ),
      total,
    };
  },
};
