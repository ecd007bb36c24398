import { EntityStore, undoHistory } from 'ngx-signal-store';
import { listOf } from './contenders/ours';
import { viewEdit } from './view-workloads';
import {
  addOneByOne,
  keyWrite,
  lifeCycle,
  listChange,
  rendered,
  rowUpdate,
  rowUpsert,
  savedBurst,
  Workload,
} from './workloads';

/** One row of the results. */
export interface Entry {
  title: string;
  /** The ways to write it. Each contender's fastest counts. */
  ways: Workload[];
  /** Only this library is measured. */
  alone?: boolean;
  devMode?: boolean;
}

/** Everything that is timed. */
export const SUITE: Entry[] = [
  ...[1000, 10_000, 100_000, 1_000_000].map((count) => ({
    title: `Edit 1 of ${count.toLocaleString('en')} rows, read a view and its total`,
    ways: [viewEdit(count)],
    alone: count === 1_000_000,
  })),
  { title: '`set`, 1 of 10 keys', ways: [keyWrite('set', 10)] },
  { title: '`setState`, 1 of 10 keys', ways: [keyWrite('setState', 10)] },
  { title: '`setState`, 1 of 100 keys', ways: [keyWrite('setState', 100)] },
  { title: 'Update 1 of 10,000 rows, number ids', ways: [rowUpdate(10_000)] },
  { title: 'Update 1 of 10,000 rows, text ids', ways: [rowUpdate(10_000, true)] },
  {
    title: 'Update 1 of 10,000 rendered rows',
    ways: [rendered('selectors'), rendered('inputs')],
  },
  { title: 'Create a store, read a key, destroy it', ways: [lifeCycle] },
  { title: '100 writes to a saved 100 kB store', ways: [savedBurst] },
  {
    title: 'Update 1 of 10,000 rendered rows, each with a selector',
    ways: [rendered('selectors')],
  },
  { title: 'Write four levels deep', ways: [keyWrite('deep', 10)] },
  { title: 'Upsert 1 of 10,000 rows', ways: [rowUpsert] },
  { title: 'Add 3,000 rows one by one', ways: [addOneByOne] },
  { title: 'Add or remove 1 of 10,000 rows', ways: [listChange('add and remove')] },
  { title: 'Move 1 of 10,000 rows', ways: [listChange('move')] },
  { title: 'Replace all 10,000 rows', ways: [listChange('replace')] },
  { title: 'Update 1 of 1,000 rows', ways: [rowUpdate(1000)] },
  { title: 'Update 1 of 100,000 rows', ways: [rowUpdate(100_000)] },
  {
    title: 'Update 1 of 10,000 rows, dev mode with the guard',
    ways: [rowUpdate(10_000)],
    devMode: true,
  },
  {
    title: 'Update 1 of 10,000 rows, with undo',
    ways: [
      rowUpdate(10_000, false, (rows) => {
        const store = new EntityStore(rows);
        undoHistory(store);
        return listOf(store);
      }),
    ],
    alone: true,
  },
  {
    title: 'Update 1 of 10,000 rows, with undo and a debounced save',
    ways: [
      rowUpdate(10_000, false, (rows) => {
        const store = new EntityStore(rows, { name: 'rows', persist: { debounce: 1000 } });
        undoHistory(store);
        return listOf(store);
      }),
    ],
    alone: true,
  },
];
