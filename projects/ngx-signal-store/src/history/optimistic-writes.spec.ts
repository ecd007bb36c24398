import { Change, EntityStore, task, undoHistory } from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';

describe('undoHistory, beside an optimistic write,', () => {
  beforeEach(() => startApp());

  function begin(options = {}) {
    const list = inApp(() => new EntityStore([{ id: 1, n: 0 }], options));
    const add = inApp(() =>
      task(() => new Promise(() => undefined), { optimistic: () => list.add({ id: 2, n: 0 }) }),
    );
    return { list, add, history: undoHistory(list) };
  }

  it('has no step for one that failed, and the steps around it still work', () => {
    const { list, add, history } = begin();
    list.update(1, { n: 1 });
    void add();
    list.update(1, { n: 2 });
    add.cancel();
    expect([0, 1].map(() => (history.undo(), list.snapshot()))).toEqual([
      [{ id: 1, n: 1 }],
      [{ id: 1, n: 0 }],
    ]);
    expect(history.canUndo()).toBeFalse();
  });

  it('cannot redo one that was undone and then failed', () => {
    const { list, add, history } = begin();
    void add();
    list.update(1, { n: 1 });
    history.undo();
    history.undo();
    add.cancel();
    expect([history.redo(), history.canRedo()]).toEqual([true, false]);
    expect(list.snapshot()).toEqual([{ id: 1, n: 1 }]);
  });

  it('redoes the rest of a step whose optimistic part failed', () => {
    const { list, add } = begin();
    const history = undoHistory(list, { groupMs: 60_000 });
    void add();
    list.update(1, { n: 1 });
    history.undo();
    add.cancel();
    history.redo();
    expect(list.snapshot()).toEqual([{ id: 1, n: 1 }]);
  });

  it('does not keep it from being taken back, and nor does a plugin', () => {
    const reverse = ({ state, action }: Change<{ id: number }[]>) =>
      !action.includes('rollback') && { state: [...state].sort((a, b) => b.id - a.id) };
    const { list, add, history } = begin({ plugins: [{ beforeChange: reverse }] });
    void add();
    list.update(1, { n: 1 });
    history.undo();
    history.redo();
    add.cancel();
    expect(list.snapshot()).toEqual([{ id: 1, n: 1 }]);
  });
});
