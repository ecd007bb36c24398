import { codes, startApp } from '../../spec-support/app';
import { State, times, useDevtools } from '../../spec-support/devtools';
import { FakeExtension } from '../../spec-support/extension';

describe('Redux DevTools, with a filter or sanitizers,', () => {
  let monitor: FakeExtension;
  let errors: ReturnType<typeof startApp>;
  const { start } = useDevtools((app) => ({ monitor, errors } = app));

  it('sanitizes only what is shown', async () => {
    const counter = await start({
      stateSanitizer: (state) => ({ counter: { ...(state['counter'] as State), extra: '***' } }),
      actionSanitizer: ({ type }) => ({ type: type.toUpperCase() }),
    });
    counter.setState({ n: 1, extra: 'secret' }, 'login');
    monitor.press('IMPORT_STATE', { nextLiftedState: monitor.open() });
    expect([monitor.rows(), monitor.state(), counter.snapshot().extra]).toEqual([
      ['[COUNTER] LOGIN'],
      { counter: { n: 1, extra: '***' } },
      'secret',
    ]);
  });

  it('survives a filter and sanitizers that throw', async () => {
    const fail = () => JSON.parse('{');
    const counter = await start({ filter: fail, stateSanitizer: fail, actionSanitizer: fail });
    expect([counter.increment(), monitor.rows().length, new Set(codes(errors))]).toEqual([
      true,
      1,
      new Set(['devtools-failed']),
    ]);
  });

  it('gives a filtered write no row, but replays it', async () => {
    const counter = await start({ filter: ({ type }) => !type.endsWith('noise') });
    counter.increment();
    counter.setState(({ n }) => ({ n: n + 10 }), 'noise');
    counter.increment();
    monitor.press('TOGGLE_ACTION', { id: 1 });
    expect([monitor.rows().length, counter.n]).toEqual([2, 11]);
  });

  it('keeps the result of a long run of filtered writes, and replays it', async () => {
    const counter = await start({ filter: ({ type }) => !type.endsWith('noise') });
    times(2, () => counter.increment());
    times(1500, () => counter.setState(({ extra = 0 }) => ({ extra: Number(extra) + 1 }), 'noise'));
    monitor.press('TOGGLE_ACTION', { id: 1 });
    expect(counter.snapshot()).toEqual({ n: 1, extra: 1500 });
  });
});
