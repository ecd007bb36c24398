import { ApplicationRef, effect, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { SignalStore, StoreRegistry, task } from 'ngx-signal-store';
import { EMPTY, of, Subject } from 'rxjs';
import { collect, inApp, sleep, startApp, tick } from '../../spec-support/app';
import { manual } from '../../spec-support/manual-task';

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
});
