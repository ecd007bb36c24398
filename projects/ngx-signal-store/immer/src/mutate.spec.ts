import { form } from '@angular/forms/signals';
import { EntityStore, SignalStore, undoHistory } from 'ngx-signal-store';
import { mutate } from 'ngx-signal-store/immer';
import { collect, inApp, startApp, watchAll, withCode } from '../../spec-support/app';

describe('mutate', () => {
  const create = () =>
    inApp(() => new SignalStore({ rows: [1, 2].map((id) => ({ id, n: 0 })), count: 0 }));
  beforeEach(() => startApp());

  it('writes to a store and to a slice, and wakes no untouched row', () => {
    const store = create();
    const rows = new EntityStore(store.slice('rows'));
    const woken = watchAll([rows.item(1), rows.item(2)]);
    const changes = collect(store.changes$);
    const results = [
      mutate(store, (draft) => draft.rows[1].n++),
      mutate(rows.item(2), (row) => row.n++, 'bump'),
      mutate(rows.item(2), (row) => (row.n = 2)),
      mutate(rows.item(9), (row) => row.n++),
    ];
    expect([results, woken(), rows.item(2)()?.n, changes[1].action]).toEqual([
      [true, true, false, false],
      [1],
      2,
      'bump',
    ]);
  });

  it('is replayed as a recipe', () => {
    const store = create();
    const history = undoHistory(store);
    store.set('count', 10);
    history.skip(() => mutate(store, (draft) => draft.count++));
    history.undo();
    expect(store.snapshot().count).toBe(1);
  });

  it('refuses a value that has no draft', () => {
    expect(() => mutate(create().slice('count'), () => undefined)).toThrowMatching(
      withCode('bad-argument'),
    );
  });

  it('leaves a result that Signal Forms can work on', () => {
    const store = create();
    const fields = inApp(() => form(store.slice('rows')));
    const second = fields[1];
    mutate(store, (draft) => void (draft.rows.unshift({ id: 3, n: 0 }), draft.rows[2].n++));
    fields[0].n().value.set(7);
    expect([store.snapshot().rows.map(({ n }) => n), fields[2] === second]).toEqual([
      [7, 0, 1],
      true,
    ]);
  });

  it('leaves no draft behind in a new object', () => {
    const store = inApp(
      () =>
        new SignalStore<{ rows: { n: number }[]; selected?: { row: { n: number } } }>({
          rows: [{ n: 0 }],
        }),
    );
    mutate(store, (draft) => {
      draft.rows[0].n++;
      draft.selected = { row: draft.rows[0] };
    });
    const { rows, selected } = store.snapshot();
    expect([selected?.row.n, selected?.row === rows[0]]).toEqual([1, true]);
  });

  it('warns of a recipe that returns its result, or is asynchronous', () => {
    const warn = spyOn(console, 'warn');
    const rows = create().slice('rows');
    mutate(rows, (draft) => draft.splice(0, 1));
    mutate(rows, (draft) => draft.sort());
    expect(warn).not.toHaveBeenCalled();
    mutate(rows, (draft) => draft.filter(({ id }) => id > 5));
    mutate(rows, async () => undefined);
    expect([rows().length, warn.calls.count()]).toEqual([1, 2]);
  });
});
