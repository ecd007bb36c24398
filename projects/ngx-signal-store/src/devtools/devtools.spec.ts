import { afterEveryRender, ApplicationRef, Component, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  batch,
  DevtoolsOptions,
  SignalStore,
  StoreOptions,
  StoreRegistry,
  task,
  undoHistory,
} from 'ngx-signal-store';
import { of, Subject } from 'rxjs';
import {
  codes,
  collect,
  inApp,
  inScope,
  sleep,
  startApp,
  tick,
  until,
} from '../../spec-support/app';
import { FakeExtension, useFakeExtension } from '../../spec-support/extension';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

interface State {
  n: number;
  extra?: unknown;
}

class Counter extends SignalStore<State> {
  constructor(options: StoreOptions<State> = {}) {
    super({ n: 0 }, { name: 'counter', ...options });
  }
  get n() {
    return this.snapshot().n;
  }
  increment() {
    return this.setState(({ n }) => ({ n: n + 1 }));
  }
}

describe('Redux DevTools', () => {
  const install = useFakeExtension();
  let monitor: FakeExtension;
  let errors: ReturnType<typeof startApp>;
  useEmptyStorage();

  async function start(devtools: DevtoolsOptions = {}, options: StoreOptions<State> = {}) {
    errors = startApp({ devtools });
    monitor = install();
    const counter = inApp(() => new Counter(options));
    await monitor.connected();
    return counter;
  }
  const times = (count: number, fn: () => unknown) => Array.from({ length: count }, fn);
  const jump = (actionId: number) => monitor.press('JUMP_TO_ACTION', { actionId });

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

  it('travels in time with no new row, no save and no question to plugins', async () => {
    const counter = await start(
      {},
      {
        persist: { debounce: 5 },
        plugins: [{ beforeChange: ({ state, previous }) => state.n > previous.n }],
      },
    );
    times(3, () => counter.increment());
    const changes = collect(counter.changes$);
    jump(1);
    await sleep(20);
    expect([counter.n, changes[0].origin, monitor.rows().length, savedState('counter')]).toEqual([
      1,
      'devtools',
      3,
      { n: 3 },
    ]);
  });

  it('keeps a connected source out of sight while jumped back, and saves it', async () => {
    const counter = await start({ maxAge: 5 }, { persist: true });
    const source = new Subject<void>();
    counter.connect('n', source, ({ n }) => n + 10);
    times(2, () => counter.increment());
    jump(1);
    times(8, () => source.next());
    await sleep();
    expect([counter.n, savedState('counter')]).toEqual([1, { n: 82 }]);
    jump(10);
    expect(counter.n).toBe(82);
  });

  it('makes the state on screen the present on a direct write', async () => {
    const counter = await start({}, { persist: true });
    const other = inApp(() => new Counter({ name: 'other', persist: true }));
    times(3, () => [counter.increment(), other.increment()]);
    jump(2);
    counter.increment();
    await sleep();
    const present = { counter: { n: 2 }, other: { n: 1 } };
    expect([monitor.state(), monitor.rows().length, monitor.lifted.currentStateIndex]).toEqual([
      present,
      7,
      7,
    ]);
    expect({ counter: savedState('counter'), other: savedState('other') }).toEqual(present);
  });

  it("shows an updater that throws on replay as its row's error, and goes on", async () => {
    const counter = await start();
    counter.increment();
    counter.setState(({ n }) => ({ n: n ? n * 10 : JSON.parse('{') }));
    counter.increment();
    monitor.press('TOGGLE_ACTION', { id: 1 });
    expect([
      counter.n,
      monitor.lifted.computedStates.map(({ error }) => error?.slice(0, 11)),
    ]).toEqual([1, [undefined, undefined, 'SyntaxError', undefined]]);
    monitor.press('TOGGLE_ACTION', { id: 1 });
    expect([counter.n, monitor.lifted.computedStates.some(({ error }) => error)]).toEqual([
      11,
      false,
    ]);
  });

  it("replays a plugin's amendment", async () => {
    const counter = await start(
      {},
      { plugins: [{ beforeChange: ({ state }) => ({ state: { ...state, extra: 'stamped' } }) }] },
    );
    counter.increment();
    times(2, () => monitor.press('TOGGLE_ACTION', { id: 1 }));
    expect(counter.snapshot()).toEqual({ n: 1, extra: 'stamped' });
  });

  it('handles stores that come and go mid-history', async () => {
    const counter = await start();
    counter.increment();
    const [twin, destroy] = inScope(() => new Counter());
    twin.increment();
    jump(0);
    expect([counter.n, twin.n]).toEqual([0, 0]);
    jump(2);
    destroy();
    const next = inApp(() => new Counter());
    monitor.press('TOGGLE_ACTION', { id: 1 });
    expect([monitor.state(), next.n]).toEqual([{ counter: { n: 0 }, 'counter 2': { n: 0 } }, 0]);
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

  it('imports dates and maps, replays differences, and serves a store that comes later', async () => {
    const extra = { when: new Date(5), byId: new Map([[1, 'a']]) };
    const counter = await start();
    counter.set('extra', extra);
    counter.increment();
    inApp(() => new Counter({ name: 'lazy' })).increment();
    const file = monitor.open();
    const reloaded = await start();
    monitor.press('IMPORT_STATE', { nextLiftedState: file });
    expect([reloaded.snapshot(), inApp(() => new Counter({ name: 'lazy' })).n]).toEqual([
      { n: 1, extra },
      1,
    ]);
    monitor.press('TOGGLE_ACTION', { id: 1 });
    expect(reloaded.snapshot()).toEqual({ n: 1 });
  });

  it('refuses a malformed import or Dispatcher text, and says why', async () => {
    const counter = await start();
    counter.increment();
    const good = monitor.open();
    const withState = (state: unknown) => ({
      ...good,
      computedStates: [good.computedStates[0], { state }],
    });
    const files = [
      null,
      7,
      [{ type: 'a' }],
      {},
      { ...good, currentStateIndex: 9 },
      { ...good, actionsById: {} },
      { ...good, stagedActionIds: [0, 0] },
      withState(null),
      withState({ counter: 3 }),
      withState({ counter: { n: { $: 'Nope' } } }),
    ];
    const texts = [
      '',
      '{ type: alert(1) }',
      '[]',
      '{"type":"a"}',
      '{"type":"a","store":"nope","state":{}}',
      '{"type":"a","store":"counter","state":4}',
    ];
    for (const nextLiftedState of files) monitor.press('IMPORT_STATE', { nextLiftedState });
    for (const payload of texts) monitor.listener!({ type: 'ACTION', payload });
    monitor.press('UNKNOWN');
    expect([monitor.open(), counter.n, monitor.errors.length]).toEqual([
      good,
      1,
      files.length + texts.length,
    ]);
    expect(monitor.errors).toContain('Nothing was changed: "store" must be one of "counter".');
  });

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

  it('runs no connected task and feeds no connected store on a jump', async () => {
    const counter = await start();
    const follower = inApp(() => new Counter({ name: 'follower' }));
    const run = jasmine.createSpy().and.resolveTo();
    inApp(() => task<number>(run, { strategy: 'merge' })).connect(counter.select('n'));
    follower.connect('n', counter.select('n'));
    follower.connect('extra', counter.select$('n'));
    times(2, () => (counter.increment(), tick()));
    const rows = monitor.rows();
    [1, 0, rows.length].forEach((id) => (jump(id), tick()));
    expect([run.calls.count(), monitor.rows(), follower.snapshot()]).toEqual([
      3,
      rows,
      { n: 2, extra: 2 },
    ]);
  });

  it('feeds a connection that a listener makes during a jump', async () => {
    const counter = await start();
    counter.increment();
    const panel = inApp(() => new SignalStore({ user: '', language: '' }, { devtools: false }));
    counter.changes$.subscribe(() => {
      panel.connect('user', of('Ada'));
      panel.connect('language', signal('en'));
    });
    jump(0);
    tick();
    expect(panel.snapshot()).toEqual({ user: 'Ada', language: 'en' });
  });

  it('leaves undo working after a jump there and back', async () => {
    const counter = await start();
    const history = undoHistory(counter);
    times(2, () => counter.increment());
    [1, 2].forEach(jump);
    expect(times(2, () => (history.undo(), counter.n))).toEqual([1, 0]);
    expect(monitor.rows().slice(2)).toEqual(['[counter] undo', '[counter] undo']);
  });

  it('lets a logout stand that changes nothing on screen', async () => {
    const counter = await start();
    counter.increment();
    jump(0);
    await TestBed.inject(StoreRegistry).restartAll();
    expect(monitor.state()).toEqual({ counter: { n: 0 } });
  });
});
