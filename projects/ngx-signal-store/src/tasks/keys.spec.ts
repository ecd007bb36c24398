import { signal } from '@angular/core';
import { task } from 'ngx-signal-store';
import { of, Subject } from 'rxjs';
import { collected, inApp, sleep, startApp, watchAll } from '../../spec-support/app';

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
