import { startApp } from '../../spec-support/app';
import { manual } from '../../spec-support/manual-task';

describe('a task with debounce or retry', () => {
  beforeEach(() => startApp());
  beforeEach(() => jasmine.clock().install());
  afterEach(() => jasmine.clock().uninstall());

  it('debounces', async () => {
    const { call, runs } = manual({ debounce: 100 });
    const first = call('a');
    jasmine.clock().tick(99);
    void call('b');
    jasmine.clock().tick(100);
    expect([await first, runs.map(({ arg }) => arg)]).toEqual([{ status: 'cancelled' }, ['b']]);
  });

  it('retries at once, or with doubling waits', () => {
    const quick = manual({ retry: 2, onError: () => undefined });
    void quick.call('a');
    [0, 1, 2].forEach(quick.fail);
    const { call, runs, fail } = manual({ retry: { count: 5, delay: 100 } });
    void call('a');
    const counts = [100, 199].map((ms, at) => (fail(at), jasmine.clock().tick(ms), runs.length));
    expect([quick.runs.length, quick.call.status(), counts]).toEqual([3, 'error', [2, 2]]);
  });

  for (const delay of [0, 100]) {
    it(`retries only the errors that pass a test, with a delay of ${delay}`, () => {
      const when = (error: unknown) => error === 503;
      const { call, runs } = manual({
        retry: { count: 5, delay, when },
        onError: () => undefined,
      });
      void call('a');
      for (const [at, status] of [503, 404].entries()) {
        runs[at].reply.error(status);
        jasmine.clock().tick(1000);
      }
      expect([runs.length, call.error()]).toEqual([2, 404]);
    });
  }
});
