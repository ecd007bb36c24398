import fc from 'fast-check';
import { batch, SignalStore, undoHistory } from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';
import { create } from '../../spec-support/undo';

describe('undoHistory, with skipped or paused writes,', () => {
  beforeEach(() => startApp());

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

  it('can be paused inside a batch', () => {
    const { history, doc } = create();
    batch(() => (history.pause(), doc.set('a'), history.resume()));
    expect(history.canUndo()).toBeFalse();
  });
});
