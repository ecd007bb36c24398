import { EntityStore, undoHistory } from 'ngx-signal-store';
import { collect, inApp, startApp } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';
import type { Write } from '../core/write';
import { placeOf } from '../places/target';
import { Layers } from './layers';

describe('the layers of a store', () => {
  it('are replaced and dropped in one commit, underneath later writes', () => {
    startApp();
    const list = inApp(() => new EntityStore([{ id: 1, n: 0 }]));
    const history = undoHistory(list);
    attempt(() => list.add({ id: -1, n: 0 }));
    attempt(() => list.update(1, { n: 5 }));
    list.update(1, ({ n }) => ({ n: n + 1 }));
    const layers = Layers.of(placeOf(list).root);
    const [add] = layers.open;
    const real: Write = { cause: 'update', update: (rows) => [...(rows as []), { id: 2, n: 0 }] };
    const changes = collect(list.changes$);

    layers.replace(new Set(layers.open), 'replace', (write) => (write === add ? real : undefined));
    expect(changes.map(({ state }) => state)).toEqual([
      [
        { id: 1, n: 1 },
        { id: 2, n: 0 },
      ],
    ]);
    expect(layers.confirmed).toEqual([{ id: 1, n: 1 }]);
    history.undo();
    expect(list.snapshot()).toEqual([
      { id: 1, n: 0 },
      { id: 2, n: 0 },
    ]);
  });
});
