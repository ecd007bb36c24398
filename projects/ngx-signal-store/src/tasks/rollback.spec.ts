import fc from 'fast-check';
import { batch, SignalStore } from 'ngx-signal-store';
import { codes, inApp, sleep, startApp } from '../../spec-support/app';
import { manual } from '../../spec-support/manual-task';

describe('the rollback of a task: its optimistic writes', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => (errors = startApp()));

  it('are taken back in every store, while what a listener wrote stays', () => {
    const [a, b] = inApp(() => [
      new SignalStore({ n: 0, heard: false }),
      new SignalStore({ n: 0 }),
    ]);
    a.select$('n').subscribe((n) => n && a.set('heard', true));
    const { call } = manual({ optimistic: () => [a.set('n', 1), b.set('n', 1)] });
    void call('x');
    call.cancel();
    expect<object>([a.snapshot(), b.snapshot()]).toEqual([{ n: 0, heard: true }, { n: 0 }]);
  });

  it('fail the call if they throw, and leave nothing', async () => {
    const store = inApp(() => new SignalStore({ n: 0 }));
    const { call, runs } = manual({ optimistic: () => (store.set('n', 1), JSON.parse('{')) });
    expect([(await call('x')).status, store.snapshot().n, runs]).toEqual(['error', 0, []]);
  });

  it('are taken back also when cancelled inside a batch', async () => {
    const store = inApp(() => new SignalStore({ n: 0 }));
    const { call } = manual({
      strategy: 'switch',
      optimistic: () => store.setState(({ n }) => ({ n: n + 1 })),
    });
    batch(() => [call('a'), call('b')]);
    await sleep();
    expect(store.snapshot().n).toBe(1);
  });

  it('drop and report, once, a later updater that cannot do without them', () => {
    const store = inApp(() => new SignalStore<{ row?: { n: number } }>({}));
    const { call, fail } = manual({
      strategy: 'merge',
      onError: () => undefined,
      optimistic: (arg) => arg && store.set('row', { n: 1 }),
    });
    void call('add');
    store.setState(({ row }) => ({ row: { n: row!.n + 1 } }));
    fail(0);
    expect([store.snapshot(), codes(errors)]).toEqual([{}, ['replay-failed']]);
  });

  it('leave what the successful calls and all other writes would have given, in any order', () => {
    type State = { n: number; flag: boolean };
    const updaters = [
      (s: State) => ({ ...s, n: s.n + 1 }),
      (s: State) => ({ ...s, n: s.n * 2 }),
      (s: State) => ({ ...s, flag: true }),
      (s: State) => ({ ...s, flag: false }),
      (s: State) => ({ ...s, n: s.flag ? 0 : s.n }),
    ];
    const step = fc.tuple(fc.constantFrom('call', 'call', 'write', 'fail', 'succeed'), fc.nat(4));
    fc.assert(
      fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
        const store = inApp(() => new SignalStore<State>({ n: 1, flag: false }));
        const { call, fail, succeed } = manual<number>({
          strategy: 'merge',
          optimistic: (which) => store.setState(updaters[which]),
          onError: () => undefined,
        });
        const log: { which: number; failed?: boolean }[] = [];
        const open: { run: number; entry: (typeof log)[0] }[] = [];
        let calls = 0;
        for (const [kind, which] of [...steps, ...steps.map(() => ['fail', 0] as const)]) {
          if (kind === 'call' || kind === 'write') log.push({ which });
          if (kind === 'write') store.setState(updaters[which]);
          else if (kind === 'call') {
            open.push({ run: calls++, entry: log.at(-1)! });
            void call(which);
          } else if (open.length) {
            const [{ run, entry }] = open.splice(which % open.length, 1);
            entry.failed = kind === 'fail';
            (entry.failed ? fail : succeed)(run);
          }
          const model = log.reduce(
            (state, entry) => (entry.failed ? state : updaters[entry.which](state)),
            store.initialState,
          );
          if (JSON.stringify(model) !== JSON.stringify(store.snapshot())) return false;
        }
        return true;
      }),
      { seed: 7, numRuns: 500 },
    );
    expect(errors).toEqual([]);
  });
});
