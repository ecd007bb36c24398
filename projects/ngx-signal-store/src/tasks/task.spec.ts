import { ApplicationRef, effect, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import fc from 'fast-check';
import { batch, SignalStore, StoreRegistry, task, TaskOptions } from 'ngx-signal-store';
import { EMPTY, of, Subject } from 'rxjs';
import { codes, collect, inApp, inScope, sleep, startApp, tick } from '../../spec-support/app';

/** A task whose runs the test ends by hand. */
function manual<A = string>(options: TaskOptions<A, string> = {}) {
  const runs: { arg: A; signal: AbortSignal; reply: Subject<string> }[] = [];
  const [call, destroy] = inScope(() =>
    task((arg: A, { signal }) => {
      runs.push({ arg, signal, reply: new Subject() });
      return runs.at(-1)!.reply;
    }, options),
  );
  const succeed = (at: number, value = 'done') => (
    runs[at].reply.next(value),
    runs[at].reply.complete()
  );
  return {
    call,
    runs,
    destroy,
    succeed,
    fail: (at: number) => runs[at].reply.error(new Error('failed')),
  };
}

describe('task', () => {
  let errors: ReturnType<typeof startApp>;
  beforeEach(() => (errors = startApp()));

  const outcomes = {
    concat: ['success', 'success'],
    merge: ['success', 'success'],
    switch: ['cancelled', 'success'],
    exhaust: ['success', 'cancelled'],
  } as const;
  for (const [strategy, expected] of Object.entries(outcomes)) {
    it(`handles two calls by ${strategy}`, async () => {
      const { call, runs, succeed } = manual({ strategy: strategy as 'concat' });
      const results = [call('a'), call('b')];
      expect([runs.length, runs[0].signal.aborted, runs[0].reply.observed]).toEqual([
        ['merge', 'switch'].includes(strategy) ? 2 : 1,
        strategy === 'switch',
        strategy !== 'switch',
      ]);
      for (let at = 0; at < runs.length; at++) succeed(at);
      expect((await Promise.all(results)).map(({ status }) => status)).toEqual([...expected]);
    });
  }

  it('survives three errors, and shows each stage in its signals', async () => {
    const { call, fail, succeed } = manual();
    const seen = [call.status()];
    for (const at of [0, 1, 2]) {
      const result = call('a');
      fail(at);
      expect(await result).toEqual({ status: 'error', error: call.error() });
    }
    seen.push(call.status());
    const result = call('a');
    seen.push(call.status());
    succeed(3, 'value');
    expect([
      await result,
      [...seen, call.status()],
      call.value(),
      call.error(),
      errors.length,
    ]).toEqual([
      { status: 'success', value: 'value' },
      ['idle', 'error', 'pending', 'success'],
      'value',
      undefined,
      3,
    ]);
    call.reset();
    expect([call.status(), call.value(), call.pending()]).toEqual(['idle', undefined, false]);
  });

  it('takes a promise, the last value of an observable, and an empty one as cancelled', async () => {
    const onError = jasmine.createSpy();
    const runs = [async () => 1, () => of(1, 2), () => EMPTY, () => JSON.parse('{')];
    const results = await Promise.all(runs.map((run) => inApp(() => task(run, { onError }))()));
    expect(results).toEqual([
      { status: 'success', value: 1 },
      { status: 'success', value: 2 },
      { status: 'cancelled' },
      { status: 'error', error: jasmine.any(SyntaxError) },
    ]);
    expect([onError.calls.count(), errors]).toEqual([1, []]);
  });

  it('reports a callback that throws, and goes on', async () => {
    const call = inApp(() => task(async () => 1, { onSuccess: () => JSON.parse('{') }));
    expect([(await call()).status, (await call()).status, errors.length]).toEqual([
      'success',
      'success',
      2,
    ]);
  });

  it('runs a long queue of calls that end at once', () => {
    const gate = new Subject<number>();
    const call = inApp(() => task((n: number) => (n ? of(n) : gate)));
    for (let n = 0; n <= 5000; n++) void call(n);
    gate.complete();
    expect(call.value()).toBe(5000);
  });

  describe('with a clock', () => {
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

  for (const how of ['cancel', 'destroy', 'logout']) {
    it(`aborts what runs and drops what waits on ${how}`, async () => {
      const { call, runs, destroy } = manual();
      const results = [call('a'), call('b')];
      if (how === 'logout') await TestBed.inject(StoreRegistry).restartAll();
      else (how === 'cancel' ? call.cancel : destroy)();
      expect([
        await Promise.all(results),
        runs.length,
        runs[0].signal.aborted,
        call.status(),
      ]).toEqual([[{ status: 'cancelled' }, { status: 'cancelled' }], 1, true, 'idle']);
    });
  }

  it('follows a source, and is not tracked by an effect that calls it', () => {
    const { call, runs, succeed } = manual({ strategy: 'merge' });
    const text = signal('a');
    call.connect(text);
    inApp(() => effect(() => void call('effect')));
    tick();
    succeed(1);
    text.set('b');
    tick();
    expect(runs.map(({ arg }) => arg)).toEqual(['a', 'effect', 'b']);
  });

  it('holds the app unstable, and so server rendering open', async () => {
    const { call, fail } = manual();
    const stable = collect(TestBed.inject(ApplicationRef).isStable);
    void call('a');
    await sleep(20);
    expect(stable.at(-1)).toBeFalse();
    fail(0);
    await TestBed.inject(ApplicationRef).whenStable();
  });

  it("names its writes after the store's field", async () => {
    class Users extends SignalStore<{ n: number }> {
      readonly save = task((ok: boolean) => (ok ? Promise.resolve(2) : Promise.reject()), {
        optimistic: () => this.set('n', 1),
        onSuccess: (n) => this.set('n', n),
        onError: () => undefined,
      });
    }
    const store = inApp(() => new Users({ n: 0 }));
    const changes = collect(store.changes$);
    await store.save(false);
    await store.save(true);
    expect(changes.map(({ action }) => action)).toEqual([
      'save optimistic',
      'save rollback',
      'save optimistic',
      'save success',
    ]);
  });

  describe('optimistic writes', () => {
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
});
