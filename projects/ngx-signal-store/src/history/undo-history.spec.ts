import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import fc from 'fast-check';
import {
  batch,
  Change,
  EntityStore,
  lens,
  SignalStore,
  StoreRegistry,
  task,
  undoHistory,
  UndoOptions,
} from 'ngx-signal-store';
import { collect, collected, inApp, sleep, startApp, tick } from '../../spec-support/app';
import { open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

describe('undoHistory', () => {
  useEmptyStorage();
  beforeEach(() => startApp());

  function create(options: UndoOptions<{ doc: string; n: number }> = {}) {
    const store = inApp(() => new SignalStore({ doc: '', n: 0 }));
    return { store, history: undoHistory(store, options), doc: store.slice('doc') };
  }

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

  for (const [where, wrap] of Object.entries({
    'one tick': (fn: () => void) => fn(),
    'a batch': batch,
  })) {
    it(`never goes back past a document that was loaded, with the history cleared, in ${where}`, () => {
      const { history, doc } = create();
      doc.set('old');
      wrap(() => (doc.set('loaded'), history.clear()));
      doc.set('edited');
      history.undo();
      history.undo();
      expect(doc()).toBe('loaded');
    });
  }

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

  it('keeps thousands of skipped writes', () => {
    const { store, history, doc } = create();
    doc.set('a');
    for (let n = 0; n < 2500; n++) {
      history.skip(() => store.setState((state) => ({ n: state.n + 1 })));
    }
    history.undo();
    expect(store.snapshot()).toEqual({ doc: '', n: 2500 });
  });

  it('always shows the writes that are not undone, skipped and paused ones included', () => {
    const outcome = fc.check(
      fc.property(
        fc.array(
          fc.constantFrom('write', 'write', 'skip', 'paused', 'mixed', 'undo', 'undo', 'redo'),
          { maxLength: 30, size: 'max' },
        ),
        (steps) => {
          const { history, doc } = create();
          const log: { text: string; own: boolean }[] = [];
          let undone: typeof log = [];
          const write = (text: string, own: boolean) => {
            doc.update((all) => all + text);
            log.push({ text, own });
            if (own) undone = [];
          };
          for (const [at, step] of steps.entries()) {
            if (step === 'write') write(`w${at}`, true);
            if (step === 'skip') history.skip(() => write(`s${at}`, false));
            if (step === 'mixed') {
              batch(() => (write(`w${at}`, true), history.skip(() => write(`s${at}`, false))));
            }
            if (step === 'paused') {
              [history.pause, () => write(`p${at}`, false), history.resume].forEach((call) =>
                call(),
              );
            }
            const last = log.map(({ own }) => own).lastIndexOf(true);
            if (step === 'undo' && history.undo()) undone.push(...log.splice(last, 1));
            if (step === 'redo' && history.redo()) log.push(undone.pop()!);
            // A redo restores the old order only if nothing came between, so order is left out.
            const parts = (text: string) =>
              text
                .split(/(?=[a-z])/)
                .sort()
                .join();
            if (parts(doc()) !== parts(log.map(({ text }) => text).join(''))) return false;
            if (
              history.canUndo() !== log.some(({ own }) => own) ||
              history.canRedo() !== undone.length > 0
            ) {
              return false;
            }
          }
          return true;
        },
      ),
      { seed: 8, numRuns: 300 },
    );
    expect(outcome.counterexample).toBeNull();
  });

  describe('beside an optimistic write', () => {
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

  it('keeps the identity of rows that only move, and survives cycles', () => {
    const cyclic = (name: string) => {
      const node = { name, children: [] as object[] };
      node.children.push({ parent: node });
      return node;
    };
    const store = inApp(
      () => new SignalStore({ rows: [1, 2, 3].map((id) => ({ id, tags: [] })), tree: cyclic('a') }),
    );
    const history = undoHistory(store);
    store.setState(({ rows }) => ({ rows: rows.slice(1), tree: cyclic('b') }));
    history.undo();
    expect([
      store.snapshot().rows.every((row, at) => row === store.initialState.rows[at]),
      store.snapshot().tree.name,
    ]).toEqual([true, 'a']);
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

  it('has nothing to undo on a row that is gone', () => {
    const list = inApp(() => new EntityStore([{ id: 1, n: 0 }]));
    const histories = [undoHistory(list.item(1)), undoHistory(new SignalStore(list.item(1)))];
    list.update(1, { n: 1 });
    list.remove(1);
    expect(histories.map(({ canUndo }) => canUndo())).toEqual([false, false]);
  });

  it('replays a skipped updater, and counts a skipped value by its diff', () => {
    const store = inApp(() => new SignalStore({ n: 0, rows: [1, 2, 3].map((id) => ({ id })) }));
    const history = undoHistory(store);
    store.setState(({ n, rows }) => ({ n: n + 1, rows: rows.filter(({ id }) => id !== 2) }));
    history.skip(() => store.setState(({ n }) => ({ n: n + 10 })));
    history.skip(() =>
      store.set(
        'rows',
        [0, 1, 3].map((id) => ({ id })),
      ),
    );
    history.undo();
    expect(store.snapshot()).toEqual({ n: 10, rows: [0, 1, 2, 3].map((id) => ({ id })) });
  });

  it('restores a class instance, a symbol key and a list with a repeated id as they were', () => {
    class Money {
      readonly currency = 'EUR';
      readonly #cents: number;
      constructor(cents: number) {
        this.#cents = cents;
      }
      valueOf() {
        return this.#cents;
      }
    }
    const note = Symbol();
    const rows = [
      { id: 1, n: 1 },
      { id: 1, n: 2 },
    ];
    const store = inApp(() => new SignalStore({ price: new Money(1), [note]: 'a', rows }));
    const history = undoHistory(store);
    store.setState({ price: new Money(2), [note]: 'b' });
    new EntityStore(store.slice('rows')).update(1, { n: 5 });
    history.undo();
    history.undo();
    expect([+store.snapshot().price, store.snapshot()[note], store.snapshot().rows]).toEqual([
      1,
      'a',
      rows,
    ]);
  });

  it('replays skipped updaters that share its batch, or come in thousands', () => {
    const { store, history } = create();
    const add = (by: number) => store.setState(({ n }) => ({ n: n + by }));
    add(1);
    batch(() => [history.skip(() => add(10)), history.undo()]);
    history.redo();
    expect(store.snapshot().n).toBe(11);
    for (let times = 0; times < 2500; times++) history.skip(() => add(10));
    history.undo();
    expect(store.snapshot().n).toBe(25_010);
  });

  it("treats a store's own id key like any other", () => {
    const store = inApp(() => new SignalStore({ id: 1, theme: 'light' }));
    const history = undoHistory(store);
    store.set('id', 2);
    history.skip(() => store.set('theme', 'dark'));
    history.undo();
    expect(store.snapshot()).toEqual({ id: 1, theme: 'dark' });
  });

  it('uses the id option of a list behind a lens', () => {
    const store = inApp(() => new SignalStore<{ items?: { sku: string; n: number }[] }>({}));
    const items = lens(store, {
      get: ({ items }) => items ?? [],
      set: (state, items) => ({ ...state, items }),
    });
    const list = new EntityStore<{ sku: string; n: number }, string>(items, {
      id: ({ sku }) => sku,
    });
    list.setAll(['a', 'b'].map((sku) => ({ sku, n: 0 })));
    const history = undoHistory(store);
    list.remove('a');
    history.skip(() => list.update('b', { n: 1 }));
    history.undo();
    expect(list.snapshot().map(({ sku, n }) => sku + n)).toEqual(['a0', 'b1']);
  });

  it('keeps no copy of the list for a step', async () => {
    const list = inApp(() => new EntityStore([1, 2, 3].map((id) => ({ id, n: 0 }))));
    const history = undoHistory(list);
    const lists = [1, 2, 3, 4].map((n) => (list.update(1, { n }), new WeakRef(list.snapshot())));
    list.update(1, { n: 5 });
    expect([await collected(lists), history.undo()]).toEqual([4, true]);
  });

  it('can be paused inside a batch', () => {
    const { history, doc } = create();
    batch(() => (history.pause(), doc.set('a'), history.resume()));
    expect(history.canUndo()).toBeFalse();
  });
});
