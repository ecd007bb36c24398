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
import { collected, inApp, sleep, startApp, watchAll } from '../../spec-support/app';
import { attempt } from '../../spec-support/calls';

describe('a keyed task', () => {
  let errors: ReturnType<typeof startApp>;
  let running: Map<string, Subject<string>>;
  const run = (arg: string) => running.set(arg, new Subject<string>()).get(arg)!;
  const finish = (arg: string) => (running.get(arg)!.next(arg), running.get(arg)!.complete());
  const key = (arg: string) => arg[0];

  beforeEach(() => {
    errors = startApp();
    running = new Map();
  });

  it('queues the calls of one key, and runs different keys side by side', () => {
    const save = inApp(() => task(run, { key }));
    ['a1', 'b1', 'a2'].forEach((arg) => save(arg));
    expect([...running.keys()]).toEqual(['a1', 'b1']);
    finish('b1');
    expect([save.forKey('a').pending(), save.forKey('b').pending(), save.pending()]).toEqual([
      true,
      false,
      true,
    ]);
    finish('a1');
    finish('a2');
    expect([save.forKey('a').pending(), save.status()]).toEqual([false, 'success']);
  });

  it('switches, exhausts and debounces for each key on its own', async () => {
    for (const [options, expected] of [
      [{ strategy: 'switch' }, 'cancelled,success,success'],
      [{ strategy: 'exhaust' }, 'success,success,cancelled'],
      [{ debounce: 5 }, 'cancelled,success,success'],
    ] as const) {
      const save = inApp(() => task((arg: string) => sleep().then(() => arg), { key, ...options }));
      const results = await Promise.all(['a1', 'b1', 'a2'].map((arg) => save(arg)));
      expect([results.map(({ status }) => status).join(), save.forKey('a').pending()]).toEqual([
        expected,
        false,
      ]);
    }
  });

  it("keeps a key's error until its next call, follows a signal, and wakes no other key's reader", () => {
    const save = inApp(() => task(run, { key }));
    const selected = signal('a');
    const row = save.forKey(selected);
    const woken = watchAll([row.error, save.forKey('c').error, save.forKey('c').pending]);
    void save('a1');
    running.get('a1')!.error('refused');
    void save('b1');
    expect([row.error(), woken(), errors]).toEqual(['refused', [0], ['refused']] as never);
    selected.set('b');
    row.cancel();
    expect([row.error(), row.pending(), running.get('b1')!.observed]).toEqual([
      undefined,
      false,
      false,
    ]);
    void save('a2');
    expect(save.forKey('a').error()).toBeUndefined();
  });

  it('holds nothing for a key that is neither pending nor failed', async () => {
    const save = inApp(() => task(() => of(1), { key: (arg: object) => arg }));
    const refs = Array.from({ length: 20 }, () => {
      const arg = {};
      void save(arg);
      return new WeakRef(arg);
    });
    expect(await collected(refs)).toBe(20);
    expect(save.value()).toBe(1);
  });

  it('fails a call whose key cannot be read', async () => {
    const save = inApp(() => task(run, { key }));
    expect([(await save(undefined as never)).status, save.pending(), errors.length]).toEqual([
      'error',
      false,
      1,
    ]);
  });
});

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
