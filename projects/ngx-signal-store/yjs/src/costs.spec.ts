import { EntityStore } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import * as Y from 'yjs';
import { inApp, startApp } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import { docOf } from '../../spec-support/docs';

interface Row {
  id: number;
  rank: number;
}

describe('the work for a shared edit', () => {
  beforeEach(() => startApp());

  /** Two devices with a list. What the first writes reaches the second at once. */
  function connect(
    count: number,
    options: { id?(row: Row): number; sort?(a: Row, b: Row): number },
  ) {
    const rows = Array.from({ length: count }, (_, id) => ({ id, rank: id }));
    const docs = [docOf(1), docOf(2)];
    docs[0].on('update', (update) => Y.applyUpdate(docs[1], update));
    return docs.map((doc) => {
      const list = inApp(() => new EntityStore(rows, options));
      bindYDoc(list, doc);
      return list;
    });
  }

  it('is logarithmic in a sorted list', () => {
    let calls = 0;
    const [a, b] = connect(10_000, { sort: (x, y) => (calls++, x.rank - y.rank) });
    for (const write of [
      () => a.update(5, { rank: 7000.5 }),
      () => a.add({ id: -1, rank: 300 }),
      () => a.remove(8),
    ]) {
      calls = 0;
      write();
      expect(calls).toBeLessThan(150);
      expect(b.ids().join()).toBe(a.ids().join());
    }
  });

  it('does not grow with the edits that have arrived during an open call', () => {
    let calls = 0;
    const [a, b] = connect(1000, { id: (row) => (calls++, row.id) });
    const call = attempt(() => b.update(999, { rank: -1 }));
    const work = [0, 100, 200].map((start) => {
      calls = 0;
      for (let id = start; id < start + 100; id++) a.update(id, { rank: -2 });
      return calls;
    });
    expect(work[2]).toBeLessThanOrEqual(work[0]);
    expect(work[2]).toBeLessThan(100 * 200);
    call.fail();
    expect(b.snapshot()).toEqual(a.snapshot());
  });
});
