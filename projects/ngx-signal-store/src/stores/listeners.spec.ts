import { effect, signal } from '@angular/core';
import { SignalStore } from 'ngx-signal-store';
import { collect, inApp, startApp, tick } from '../../spec-support/app';
import { create } from '../../spec-support/prefs-store';

describe('listeners', () => {
  beforeEach(() => startApp());

  it('see commits in order when one of them writes', () => {
    const store = inApp(() => new SignalStore({ country: '', city: '' }));
    store.select$('country').subscribe((country) => country && store.set('city', 'Paris'));
    const states = collect(store.state$);
    store.set('country', 'FR');
    expect(states.map(Object.values)).toEqual([
      ['', ''],
      ['FR', ''],
      ['FR', 'Paris'],
    ]);
  });

  it('hear nothing older than their first value, and hear their own first write after it', () => {
    const store = create();
    let late: number[] = [];
    const own: number[] = [];
    store.select$('count').subscribe((count) => {
      if (count < 2) store.set('count', count + 1);
      if (count === 1) late = collect(store.select$((s) => s.count));
      own.push(count);
    });
    expect([own, late]).toEqual([[0, 1, 2], [2]]);
  });

  it('get the store, action, states and origin of a change', () => {
    const store = create({ name: 'demo' });
    const changes = collect(store.changes$);
    store.set('count', 1);
    store.slice('prefs', 'size').set(2);
    store.setState({ count: 2 }, 'bump');
    expect(changes.map(({ action }) => action)).toEqual(['set count', 'set prefs.size', 'bump']);
    expect(changes[0]).toEqual({
      store: 'demo',
      action: 'set count',
      previous: store.initialState,
      state: changes[1].previous,
      origin: 'local',
    });
  });

  it('and updaters run untracked', () => {
    const store = create();
    const other = signal(0);
    let runs = 0;
    store.changes$.subscribe(() => other());
    inApp(() =>
      effect(() => (runs++, store.setState(() => ({ count: other() + 1 })), store.snapshot())),
    );
    tick();
    other.set(1);
    store.set('count', 9);
    tick();
    expect(runs).toBe(1);
  });
});
