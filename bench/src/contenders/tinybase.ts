import { createIndexes, createMetrics, createStore, Store, Table } from 'tinybase';
import { Contender, FLOOR, Id, PAGE, Row } from '../contender';
import { following, rowSignals } from './bridge';

const tableOf = (rows: Row[]): Table => Object.fromEntries(rows.map((row) => [row.id, { ...row }]));

function rowOf(store: Store, id: Id): Row | undefined {
  return store.hasRow('rows', `${id}`)
    ? (store.getRow('rows', `${id}`) as unknown as Row)
    : undefined;
}

/** TinyBase. Only its tables are measured, and they have no order. */
export const tinybase: Contender = {
  list(rows) {
    const store = createStore().setTable('rows', tableOf(rows));
    const signals = rowSignals(
      (id) => rowOf(store, id),
      () => store.getRowIds('rows'),
    );
    store.addRowListener('rows', null, (_, __, id) => signals.rowChanged(id, rowOf(store, id)));
    store.addRowIdsListener('rows', signals.idsChanged);
    return {
      ids: signals.ids,
      select: (id) => signals.select(`${id}`),
      update: (id, value) => store.setCell('rows', `${id}`, 'value', value),
      upsert: (row) => store.setPartialRow('rows', `${row.id}`, { ...row }),
      add: (row) => store.setRow('rows', `${row.id}`, { ...row }),
      remove: (id) => store.delRow('rows', `${id}`),
      setAll: (next) => store.setTable('rows', tableOf(next)),
    };
  },
  table(rows) {
    const store = createStore().setTable('rows', tableOf(rows));
    const indexes = createIndexes(store).setIndexDefinition(
      'view',
      'rows',
      (cell) => ((cell('value') as number) >= FLOOR ? 'in' : []),
      'value',
      undefined,
      (a, b) => (b as number) - (a as number),
    );
    const metrics = createMetrics(store).setMetricDefinition('total', 'rows', 'sum', (cell) => {
      const value = cell('value') as number;
      return value >= FLOOR ? value : 0;
    });
    return {
      update: (id, value) => store.setCell('rows', `${id}`, 'value', value),
      top: following(
        () =>
          indexes
            .getSliceRowIds('view', 'in')
            .slice(0, PAGE)
            .map((id) => rowOf(store, id) as Row),
        (listener) => store.addTableListener('rows', listener),
      ),
      total: following(
        () => metrics.getMetric('total') ?? 0,
        (listener) => metrics.addMetricListener('total', listener),
      ),
    };
  },
};
