import { ApplicationRef, NgZone, PLATFORM_ID } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { TaskResult, ValueStore } from 'ngx-signal-store';
import { outbox } from 'ngx-signal-store/offline';
import { provideSignalStoreTesting } from 'ngx-signal-store/testing';
import { of } from 'rxjs';
import { codes, inApp, sleep, startApp, until, withCode } from '../../spec-support/app';
import { failure, issue, useOutboxes } from '../../spec-support/outbox';

describe('an outbox', () => {
  const { open, next, requests, errors, setOnline } = useOutboxes();

  it('shows its calls at once, and sends them one at a time, in order', async () => {
    const { like, edit, text, box } = await open();
    const results = [like(1), edit({ id: 2, title: 'new' })];
    expect([text(), box.waiting().map(({ task, arg }) => [task, arg])]).toEqual([
      '1:old:1,2:new:0',
      [
        ['like', 1],
        ['edit', { id: 2, title: 'new' }],
      ],
    ]);
    const first = await next();
    await sleep(20);
    expect([first.task, requests, box.waiting()[0].attempts]).toEqual(['like', [], 1]);
    first.resolve();
    (await next()).resolve(issue(2, 'New'));
    expect(await Promise.all(results)).toEqual([
      { status: 'success', value: undefined },
      { status: 'success', value: issue(2, 'New') },
    ]);
    expect([text(), box.waiting(), errors]).toEqual(['1:old:1,2:New:0', [], []]);
  });

  it('sends nothing while the browser is offline, and ends any wait when it is online', async () => {
    const { like } = await open({ outbox: { delay: 60_000 } });
    setOnline(false);
    void like(1);
    await sleep(30);
    expect(requests).toEqual([]);
    setOnline(true);
    const first = await next();
    first.reject(failure(0));
    await sleep(30);
    expect(requests).toEqual([]);
    setOnline(true);
    expect((await next()).key).toBe(first.key);
  });

  it('refuses an argument that cannot be saved, and a call whose optimistic throws', async () => {
    const { edit, create, text, box, refused } = await open();
    const results = await Promise.all([
      edit({ id: 1, title: (() => 1) as never }),
      create(issue(1)),
    ]);
    await sleep(20);
    expect([
      results.map(({ status }) => status),
      codes(refused as never),
      text(),
      box.waiting(),
      requests,
    ]).toEqual([['error', 'error'], ['unsavable', 'duplicate-id'], '1:old:0,2:old:0', [], []]);
  });

  it('lets onSuccess queue a call, and finishes a call whose onSuccess throws', async () => {
    const { box, like, text, waitsFor } = await open();
    const error = new Error('bug');
    await box.task('first', async () => 1, {
      onSuccess() {
        void like(1);
        throw error;
      },
    })();
    (await next()).resolve();
    await waitsFor(0);
    expect([text(), errors] as unknown).toEqual(['1:old:1,2:old:0', [error]]);
  });

  it('refuses bad options, and two tasks with one name', async () => {
    const { box, injector } = await open();
    for (const wrong of [
      () => outbox({ name: '', injector }),
      () => outbox({ name: 'a', keepOnLogout: true, key: 'a', injector }),
      () => outbox({ name: 'a', delay: NaN, injector }),
      () => box.task('like', async () => 1),
    ]) {
      expect(wrong).toThrowMatching(withCode('bad-argument'));
    }
  });

  it('lets the app become stable while a call waits', async () => {
    const { like, injector, box } = await open({ outbox: { delay: 60_000 } });
    const zone = injector.get(NgZone);
    zone.run(() => void like(1));
    (await next()).reject(failure(500));
    await until(() => box.waiting()[0].error);
    await injector.get(ApplicationRef).whenStable();
    expect([box.waiting().length, zone.hasPendingMacrotasks]).toEqual([1, false]);
  });

  it('runs a call as a plain task on a server', async () => {
    startApp({}, [{ provide: PLATFORM_ID, useValue: 'server' }]);
    const [box, count] = inApp(() => [outbox({ name: 'a' }), new ValueStore(0)] as const);
    const add = box.task(
      'add',
      (n: number, { idempotencyKey }) => sleep(5).then(() => idempotencyKey.length + n),
      {
        optimistic: (n) => count.setState(n),
        onSuccess: (sum) => count.setState(sum),
      },
    );
    void add(1);
    expect([count.snapshot(), box.waiting()]).toEqual([1, []]);
    await TestBed.inject(ApplicationRef).whenStable();
    expect(count.snapshot()).toBe(37);
  });

  it('saves to memory under the testing provider, and infers its types', async () => {
    const opened = spyOn(indexedDB, 'open').and.callThrough();
    startApp(null, [provideSignalStoreTesting()]);
    const double = inApp(() => outbox({ name: 'a' })).task('double', (n: number) => of(2 * n));
    const result: TaskResult<number | undefined> = await double(2);
    expect([result, opened.calls.count()]).toEqual([{ status: 'success', value: 4 }, 0]);
    // @ts-expect-error The argument is a number.
    void (() => double('2'));
  });
});
