import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { SignalStore, StoreRegistry, task, undoHistory } from 'ngx-signal-store';
import { of, Subject } from 'rxjs';
import { collect, inApp, inScope, sleep, tick } from '../../spec-support/app';
import { Counter, times, useDevtools } from '../../spec-support/devtools';
import { FakeExtension } from '../../spec-support/extension';
import { savedState } from '../../spec-support/storage';

describe('Redux DevTools, in time travel and replay,', () => {
  let monitor: FakeExtension;
  const { start, jump } = useDevtools((app) => (monitor = app.monitor));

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
