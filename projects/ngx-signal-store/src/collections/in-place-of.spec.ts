import { EntityStore, undoHistory } from 'ngx-signal-store';
import { inApp, startApp, withCode } from '../../spec-support/app';
import { begin } from '../../spec-support/calls';

interface Row {
  id: number | string;
  text?: string;
  n?: number;
}

describe('upsert with inPlaceOf', () => {
  let store: EntityStore<Row>;
  beforeEach(() => {
    startApp();
    store = inApp(
      () =>
        new EntityStore<Row>([
          { id: 1, n: 1 },
          { id: 'draft', n: 0 },
          { id: 2, n: 2 },
        ]),
    );
  });

  for (const [name, id, inPlaceOf, ids, row] of [
    ['takes the position of the row that goes', 9, 'draft', [1, 9, 2], { id: 9, text: 'new' }],
    ['leaves one row if its id is behind that', 2, 'draft', [1, 2], { id: 2, n: 2, text: 'new' }],
    ['leaves one row if its id is before that', 1, 2, ['draft', 1], { id: 1, n: 1, text: 'new' }],
    [
      'is a plain upsert if that row is absent',
      9,
      'gone',
      [1, 'draft', 2, 9],
      { id: 9, text: 'new' },
    ],
    ['is a plain upsert for its own id', 1, 1, [1, 'draft', 2], { id: 1, n: 1, text: 'new' }],
  ] as const) {
    it(name, () => {
      store.upsert({ id, text: 'new' }, { inPlaceOf });
      expect([store.ids(), store.item(id)()] as unknown).toEqual([ids, row]);
    });
  }

  it('refuses several rows, and changes nothing', () => {
    expect(() => store.upsert([{ id: 8 }, { id: 9 }], { inPlaceOf: 'draft' })).toThrowMatching(
      withCode('bad-argument'),
    );
    expect(store.ids()).toEqual([1, 'draft', 2]);
  });

  for (const [what, write, shown] of [
    ['edit', () => store.update('new', { text: 'mine' }), { id: 9, text: 'mine', n: 1 }],
    ['removal', () => store.remove('new'), undefined],
  ] as const) {
    for (const succeeds of [true, false]) {
      it(`shows an open ${what} of the draft on the real row, until it ${succeeds ? 'succeeds' : 'fails'}`, () => {
        const real = { id: 9, text: 'real', n: 1 };
        const create = begin({
          optimistic: () => store.add({ id: 'new', text: 'draft' }),
          onSuccess: () => store.upsert(real, { inPlaceOf: 'new' }),
        });
        const call = begin({ optimistic: write });
        create.succeed();
        expect([store.item('new')(), store.item(9)()]).toEqual([undefined, shown]);
        if (succeeds) call.succeed();
        else call.fail();
        expect([store.item('new')(), store.item(9)()]).toEqual([
          undefined,
          succeeds ? shown : real,
        ]);
      });
    }
  }

  it('leaves no undo step for the creation, and keeps the steps around it', () => {
    const history = inApp(() => undoHistory(store));
    store.update(1, { text: 'before' });
    const call = begin({
      optimistic: () => store.add({ id: 'new' }),
      onSuccess: () => store.upsert({ id: 9 }, { inPlaceOf: 'new' }),
    });
    store.update(2, { text: 'during' });
    call.succeed();
    expect([history.undo(), history.undo(), history.canUndo()]).toEqual([true, true, false]);
    expect(store.snapshot()).toEqual([
      { id: 1, n: 1 },
      { id: 'draft', n: 0 },
      { id: 2, n: 2 },
      { id: 9 },
    ]);
  });
});
