import { EntityStore, RecordStore, undoHistory } from 'ngx-signal-store';
import { collected, inApp, inScope, startApp } from '../../spec-support/app';

interface Row {
  key: string;
  n: number;
}

describe('lists that come and go on the keys of a record', () => {
  let record: RecordStore<Row[]>;
  beforeEach(() => {
    startApp();
    record = inApp(() => new RecordStore<Row[]>({}));
  });

  function visit(key: string, use: (list: EntityStore<Row, string>) => unknown) {
    const id = (row: Row) => row.key;
    const [list, destroy] = inScope(() => new EntityStore(record.slice(key), { id }));
    use(list);
    destroy();
    return new WeakRef(id);
  }

  it('leave nothing behind once many others have followed', async () => {
    const refs = Array.from({ length: 1000 }, (_, at) => {
      const ref = visit(`${at}`, (list) => list.add({ key: 'a', n: 0 }));
      record.removeItem(`${at}`);
      return ref;
    });
    expect(await collected(refs.slice(0, 600))).toBe(600);
  });

  it('keep their ids while they are in the state, so that an undo finds their rows', () => {
    visit('kept', (list) => list.add({ key: 'a', n: 0 }));
    const history = inApp(() => undoHistory(record));
    visit('kept', (list) => list.update('a', { n: 1 }));
    for (let at = 0; at < 1000; at++) visit(`${at}`, () => undefined);
    history.undo();
    expect(record.snapshot()).toEqual({ kept: [{ key: 'a', n: 0 }] });
  });
});
