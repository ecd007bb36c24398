import { EntityStore, persistenceOf, undoHistory, withTabSync } from 'ngx-signal-store';
import { idbStorage } from 'ngx-signal-store/idb';
import {
  collect,
  describeUnderBothProviders,
  inApp,
  inScope,
  startApp,
} from '../../spec-support/app';
import { ids, openList, Row, row, ROWS } from '../../spec-support/merged-rows';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, slowStorage, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('merging with a slow storage', [withTabSync()], () => {
  let errors: ReturnType<typeof startApp>;
  useEmptyStorage();
  beforeEach(() => (errors = startApp()));
  afterEach(() => expect(errors).toEqual([]));

  it('keeps the row of a store that is destroyed and created again at once', async () => {
    const persist = { storage: idbStorage({ database: 'recreated' }) };
    const create = () => new EntityStore<Row>([], { name: 'demo', persist });
    const [first, destroy] = inScope(create);
    await persistenceOf(first).clear();
    first.add(row(1));
    destroy();
    const second = inApp(create);
    second.add(row(2));
    await persistenceOf(second).flush();
    const third = inApp(create);
    await persistenceOf(third).ready;
    expect([ids(second), ids(third)]).toEqual([
      [1, 2],
      [1, 2],
    ]);
  });

  for (const count of [12_000, 110_000]) {
    it(`keeps the saved rows under ${count} early writes`, async () => {
      const slow = slowStorage();
      slow.inner.setItem(KEY, JSON.stringify(ROWS));
      const list = openList({ persist: { storage: slow.storage }, guard: false }, []);
      list.add(row(9));
      for (let a = 1; a <= count; a++) list.update(9, { a });
      await slow.drain();
      expect(savedState('demo', slow.inner)).toEqual(
        jasmine.arrayWithExactContents([...ROWS, row(9, count)]),
      );
    });
  }

  it('undoes after the load what was written before it', async () => {
    const slow = slowStorage();
    slow.inner.setItem(KEY, JSON.stringify({ rows: ROWS, n: 10 }));
    const store = open({ rows: [] as Row[], n: 0 }, { storage: slow.storage });
    const history = undoHistory(store);
    store.setState(({ rows, n }) => ({ rows: [...rows, row(9)], n: n + 1 }));
    await slow.drain();
    const changes = collect(store.changes$);
    history.undo();
    expect(changes.map(({ previous, state }) => [previous.n, state])).toEqual([
      [11, { rows: ROWS, n: 10 }],
    ]);
  });
});
