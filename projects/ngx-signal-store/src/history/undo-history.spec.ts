import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { batch, EntityStore, SignalStore, StoreRegistry, undoHistory } from 'ngx-signal-store';
import { collect, inApp, sleep, startApp, tick } from '../../spec-support/app';
import { open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';
import { create } from '../../spec-support/undo';

describe('undoHistory', () => {
  useEmptyStorage();
  beforeEach(() => startApp());

  it('undoes and redoes, a batch as one step, up to its limit', () => {
    const { store, history, doc } = create({ limit: 2 });
    doc.set('a');
    doc.set('b');
    batch(() => [doc.set('c'), store.set('n', 1)]);
    const changes = collect(store.changes$);
    expect([
      history.undo(),
      history.undo(),
      history.undo(),
      history.canUndo(),
      history.canRedo(),
    ]).toEqual([true, true, false, false, true]);
    history.redo();
    expect(
      changes.map(({ action, origin, state }) => `${action} ${origin} ${state.doc}${state.n}`),
    ).toEqual(['undo history b0', 'undo history a0', 'redo history b0']);
  });

  it('keeps redo after a write that changes nothing, and drops it after one that does', () => {
    const { history, doc } = create();
    doc.set('a');
    history.undo();
    doc.set('');
    expect([history.canUndo(), history.canRedo()]).toEqual([false, true]);
    doc.set('b');
    expect(history.canRedo()).toBeFalse();
  });

  it('makes a burst of typing one step', () => {
    const now = spyOn(performance, 'now');
    const { history, doc } = create({ groupMs: 500 });
    for (const [text, time] of Object.entries({ a: 0, ab: 400, abc: 800, abcd: 1400 })) {
      now.and.returnValue(time);
      doc.set(text);
    }
    expect([history.undo, history.undo, history.redo].map((move) => (move(), doc()))).toEqual([
      'abc',
      '',
      'abc',
    ]);
  });

  it('leaves keys outside pick alone, also those written in the same call', () => {
    const { store, history } = create({ pick: ['doc'] });
    store.setState({ doc: 'a', n: 1 });
    store.set('n', 2);
    history.undo();
    expect([store.snapshot(), history.canUndo()]).toEqual([{ doc: '', n: 2 }, false]);
  });

  it('works on a slice, and forgets when that moves to another row', () => {
    const list = inApp(() => new EntityStore([1, 2].map((id) => ({ id, n: 0 }))));
    const id = signal(1);
    const history = undoHistory(list.item(id).slice('n'));
    list.update([1, 2], { n: 5 });
    tick();
    history.undo();
    expect(list.snapshot().map(({ n }) => n)).toEqual([0, 5]);
    id.set(2);
    tick();
    expect(history.canRedo()).toBeFalse();
  });

  it("is saved, and does not take back another tab's change", async () => {
    const [here, there] = [0, 1].map(() => open({ view: { font: 'a', size: 1 } }));
    const history = undoHistory(here);
    here.slice('view', 'font').set('b');
    await sleep();
    there.slice('view', 'size').set(2);
    await sleep();
    history.undo();
    await sleep();
    expect([savedState('demo'), history.canUndo()]).toEqual([
      { view: { font: 'a', size: 2 } },
      false,
    ]);
  });

  it('keeps its step when a plugin vetoes the undo', () => {
    const store = inApp(
      () =>
        new SignalStore(
          { n: 0 },
          { plugins: [{ beforeChange: ({ origin }) => origin !== 'history' }] },
        ),
    );
    const history = undoHistory(store);
    store.set('n', 1);
    expect([history.undo(), history.canUndo()]).toEqual([false, true]);
  });

  it('is cleared by logout', async () => {
    const { history, doc } = create();
    doc.set('private');
    await TestBed.inject(StoreRegistry).restartAll();
    expect([history.undo(), history.redo(), doc()]).toEqual([false, false, '']);
  });

  describe('in a batch that is taken back', () => {
    const failing = (fn: () => void) =>
      expect(() =>
        batch(() => {
          fn();
          throw new Error('failed');
        }),
      ).toThrowError('failed');

    it('keeps the steps that were undone and redone', () => {
      const { history, doc } = create();
      ['a', 'b', 'c'].forEach(doc.set);
      history.undo();
      failing(() => [history.undo(), history.undo(), history.redo()]);
      const seen = [doc()];
      history.redo();
      do seen.push(doc());
      while (history.undo());
      expect(seen).toEqual(['b', 'c', 'b', 'a', '']);
    });

    it('brings back no step that a logout cleared', () => {
      const { history, doc } = create();
      doc.set('secret');
      doc.set('more');
      failing(() => [history.undo(), TestBed.inject(StoreRegistry).restartAll()]);
      expect([doc(), history.canUndo(), history.canRedo()]).toEqual(['', false, false]);
    });
  });

  it('makes no step of equal data, and keeps redo', () => {
    const store = inApp(() => new SignalStore({ box: { x: 0 } }));
    const history = undoHistory(store);
    for (let times = 0; times < 3; times++) store.set('box', { x: 5 });
    history.undo();
    store.set('box', { x: 0 });
    expect([store.snapshot().box.x, history.canUndo(), history.canRedo()]).toEqual([
      0,
      false,
      true,
    ]);
  });
});
