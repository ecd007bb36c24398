import { afterEveryRender, ApplicationRef, Component } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { batch } from 'ngx-signal-store';
import { inApp, sleep, startApp, until } from '../../spec-support/app';
import { Counter, State, times, useDevtools } from '../../spec-support/devtools';
import { FakeExtension } from '../../spec-support/extension';

describe('Redux DevTools', () => {
  let monitor: FakeExtension;
  let errors: ReturnType<typeof startApp>;
  const { install, start, jump } = useDevtools((app) => ({ monitor, errors } = app));

  it('names rows, and loses none that were written while its chunk loaded', async () => {
    startApp({ devtools: { name: 'Shop' } });
    monitor = install();
    const [one, two] = inApp(() => [
      new Counter(),
      new Counter(),
      new Counter({ name: 'secret', devtools: false }).increment() as never,
    ]);
    one.increment();
    one.set('n', 5);
    one.set('n', 6, 'given');
    batch(() => [one.increment(), two.increment()], 'both');
    await monitor.connected();
    expect(monitor.rows()).toEqual([
      '[counter] increment',
      '[counter] set n',
      '[counter] given',
      '[counter, counter 2] both',
    ]);
    expect([monitor.state(), monitor.connections, monitor.config.name]).toEqual([
      { counter: { n: 7 }, 'counter 2': { n: 1 } },
      1,
      'Shop',
    ]);
  });

  it('captures no stack and does not connect when it is off or absent', async () => {
    const descriptor = Object.getOwnPropertyDescriptor(Error, 'stackTraceLimit')!;
    const set = jasmine.createSpy();
    for (const devtools of [true, false]) {
      startApp({ devtools });
      monitor = devtools ? new FakeExtension() : install();
      const counter = inApp(() => new Counter());
      Object.defineProperty(Error, 'stackTraceLimit', { set, configurable: true });
      counter.increment();
      Object.defineProperty(Error, 'stackTraceLimit', descriptor);
      await sleep(30);
      expect([monitor.connections, set.calls.count()]).toEqual([0, 0]);
    }
  });

  it('shows what JSON cannot hold, and writes no placeholder back', async () => {
    const counter = await start();
    const extra: Record<string, unknown> = {
      big: 1n,
      element: document.body,
      buffer: new ArrayBuffer(1e7),
      app: TestBed.inject(ApplicationRef),
    };
    extra['self'] = extra;
    counter.set('extra', extra);
    counter.increment();
    const file = monitor.open();
    jump(1);
    expect(counter.snapshot().extra).toBe(extra);
    monitor.press('IMPORT_STATE', { nextLiftedState: file });
    expect([counter.n, counter.snapshot().extra === extra, errors, monitor.errors]).toEqual([
      1,
      true,
      [],
      [],
    ]);
  });

  it('takes what storage holds while locked, and no other write', async () => {
    const counter = await start({}, { persist: true });
    const twin = inApp(() => new Counter({ persist: true, devtools: false }));
    monitor.press('LOCK_CHANGES', { status: true });
    twin.set('n', 5);
    await sleep();
    expect([counter.increment(), counter.n]).toEqual([false, 5]);
  });

  it('ignores every button with logOnly, and sends stacks with trace', async () => {
    const counter = await start({ logOnly: true, trace: true });
    counter.increment();
    jump(0);
    expect(counter.n).toBe(1);
    expect(monitor.open().actionsById[1].stack).toContain('Counter.increment');
  });

  it('sends a burst once, as its last maxAge rows, and later rows one by one', async () => {
    const counter = await start({ maxAge: 10 });
    monitor.sends = 0;
    times(1000, () => counter.increment());
    await until(() => monitor.lifted.nextActionId === 1001);
    expect(monitor.sends).toBe(1);
    counter.increment();
    await until(() => monitor.sends === 2);
    const { stagedActionIds, computedStates } = monitor.lifted;
    expect(computedStates.map(({ state }) => (state['counter'] as State).n)).toEqual(
      times(10, () => 0).map((_, at) => 992 + at),
    );
    expect(stagedActionIds).toEqual(monitor.open().stagedActionIds);
  });

  it('redraws for a jump, and not for idle messages', async () => {
    const counter = await start();
    let renders = 0;
    @Component({ template: '{{ n() }}' })
    class Host {
      readonly n = counter.select('n');
      constructor() {
        afterEveryRender(() => renders++);
      }
    }
    const fixture = TestBed.createComponent(Host);
    fixture.autoDetectChanges();
    counter.increment();
    await sleep(50);
    renders = 0;
    for (const type of ['START', 'STOP', 'OTHER']) monitor.listener!({ type });
    await sleep(50);
    expect(renders).toBe(0);
    jump(0);
    await until(() => fixture.nativeElement.textContent === '0');
  });

  it('disconnects with the app', async () => {
    await start();
    startApp();
    expect(monitor.listener).toBeUndefined();
  });
});
