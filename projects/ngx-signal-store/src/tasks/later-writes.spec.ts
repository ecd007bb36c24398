import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import {
  memoryStorage,
  SignalStore,
  StoreRegistry,
  Task,
  task,
  undoHistory,
} from 'ngx-signal-store';
import { of, Subject } from 'rxjs';
import { inApp, sleep, startApp } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';

describe("a task's later writes", () => {
  beforeEach(() => void startApp());

  it('include each value, on top of its own optimistic write and under those of others', () => {
    const store = inApp(() => new SignalStore({ progress: -1, name: 'a' }));
    const values = new Subject<number>();
    attempt(() => store.set('name', 'mine'));
    inApp(() => {
      void task(() => values, {
        optimistic: () => store.set('progress', 0),
        onValue: (n) => store.set('progress', n),
      })();
      void task(() => values, { onValue: () => store.set('name', 'cached') })();
    });
    values.next(50);
    expect(store.snapshot()).toEqual({ progress: 50, name: 'mine' });
  });

  it('make no undo step if it was called inside skip, nor do those of a task that it calls', async () => {
    const store = inApp(() => new SignalStore({ a: 0, b: 0 }));
    const history = inApp(() => undoHistory(store));
    const second = inApp(() =>
      task(() => sleep(), { onSuccess: () => store.setState(({ b }) => ({ b: b + 1 })) }),
    );
    const first = inApp(() =>
      task(() => sleep(), { onSuccess: () => (store.set('a', 1), second()) }),
    );
    await history.skip(() => first());
    await sleep(20);
    expect([store.snapshot(), history.canUndo()]).toEqual([{ a: 1, b: 1 }, false]);
    await second();
    expect(history.canUndo()).toBeTrue();
  });

  it('go on for any number of rounds', async () => {
    const store = inApp(() => new SignalStore({ n: 0 }));
    const history = inApp(() => undoHistory(store));
    for (const run of [(n: number) => of(n), (n: number) => Promise.resolve(n)]) {
      const poll: Task<number, number> = inApp(() =>
        task(run, { onSuccess: (n) => (store.set('n', n), n < 12_000 && poll(n + 1)) }),
      );
      void history.skip(() => poll(1));
      await sleep();
      expect([store.snapshot().n, poll.pending(), history.canUndo()]).toEqual([
        12_000,
        false,
        false,
      ]);
    }
  });

  it('may log out, or switch the key and write on', async () => {
    const [user, storage] = [signal('bob'), memoryStorage()];
    const store = inApp(
      () => new SignalStore({ secret: '', a: 0, b: 0 }, { persist: { key: user, storage } }),
    );
    store.set('secret', 'of bob');
    user.set('ann');
    store.set('secret', 'of ann');
    const after = (onSuccess: () => unknown) => inApp(() => task(() => sleep(), { onSuccess }))();
    await after(() => (user.set('bob'), store.set('a', 1), store.set('b', 1)));
    expect(store.snapshot()).toEqual({ secret: 'of bob', a: 1, b: 1 });
    await after(() => TestBed.inject(StoreRegistry).restartAll());
    expect(store.snapshot().secret).toBe('');
  });
});
