import { computed } from '@angular/core';
import { EntityStore, liveView, RecordStore } from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';
import { storeOf } from '../../spec-support/due-todos';

describe('an array that a store or a view hands out', () => {
  beforeEach(() => void startApp());

  it('cannot be changed in dev mode', () => {
    const store = storeOf(3);
    const record = inApp(() => new RecordStore({ a: 1, b: 2 }));
    const view = liveView(store);
    const groups = view.groupBy(({ owner }) => owner);
    const lists = [
      store.ids,
      store.state,
      record.keys,
      record.values,
      view.rows,
      view.ids,
      groups.keys,
      groups.get('a').rows,
      liveView(computed(() => [1])).rows,
    ];
    for (const list of lists) expect(() => list().splice(0, 1)).toThrowError(TypeError);
  });

  it('corrupts no index where the guard is off', () => {
    const store = inApp(
      () =>
        new EntityStore(
          [
            { id: 1, n: 0 },
            { id: 2, n: 0 },
            { id: 3, n: 0 },
          ],
          { guard: false },
        ),
    );
    const view = liveView(store);
    for (const ids of [store.ids(), view.ids(), view.rows()] as unknown[][]) {
      ids.splice(2, 0, ...ids.splice(0, 1));
    }
    store.move(1, 2);
    store.add({ id: 4, n: 0 });
    store.update(1, { n: 1 });
    expect([store.item(1)(), store.ids(), view.ids()]).toEqual([
      { id: 1, n: 1 },
      [2, 3, 1, 4],
      [2, 3, 1, 4],
    ]);

    store.state().reverse();
    store.update(2, { n: 2 });
    expect(store.state().map(({ id, n }) => [id, n])).toEqual([
      [4, 0],
      [1, 1],
      [3, 0],
      [2, 2],
    ]);
  });
});
