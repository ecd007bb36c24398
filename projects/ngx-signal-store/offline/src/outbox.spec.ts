import { HttpErrorResponse, HttpHeaders } from '@angular/common/http';
import { ApplicationRef, NgZone, PLATFORM_ID } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { TaskResult, ValueStore } from 'ngx-signal-store';
import { outbox } from 'ngx-signal-store/offline';
import { provideSignalStoreTesting } from 'ngx-signal-store/testing';
import { EMPTY, of } from 'rxjs';
import { codes, inApp, sleep, startApp, until, withCode } from '../../spec-support/app';
import { issue, useOutboxes } from '../../spec-support/outbox';

const failure = (status: number, headers = {}) =>
  new HttpErrorResponse({ status, error: { cause: 'no' }, headers: new HttpHeaders(headers) });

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

  for (const status of [0, 401, 408, 425, 429, 500, 503]) {
    it(`tries again after ${status}, and holds up the calls behind`, async () => {
      const { like, box, text } = await open();
      void like(1);
      void like(2);
      const first = await next();
      first.reject(failure(status));
      const { key, arg } = await next();
      const { attempts, error } = box.waiting()[0];
      expect([key, arg, attempts, error?.status, text(), errors]).toEqual([
        first.key,
        1,
        2,
        status,
        '1:old:1,2:old:1',
        [],
      ]);
    });
  }

  it('doubles its delay up to 30 seconds, and obeys Retry-After', async () => {
    const { like, box } = await open({ outbox: { delay: 10_000, storage: 'local' } });
    const waits: number[] = [];
    void like(1);
    const date = new Date(Date.now() + 3_600_000).toUTCString();
    for (const headers of [{}, {}, {}, { 'Retry-After': '120' }, { 'Retry-After': date }]) {
      (await next()).reject(failure(503, headers));
      await sleep(5);
      const { calls } = JSON.parse(localStorage['signal-store:outbox:issues']).state;
      waits.push(Math.ceil((calls[0].retryAt - Date.now()) / 1000));
      box.retry();
    }
    const bounds = [
      [10, 13],
      [20, 25],
      [30, 30],
      [120, 120],
      [3595, 3600],
    ];
    expect(waits.filter((wait, at) => wait < bounds[at][0] || wait > bounds[at][1])).toEqual([]);
  });

  it('reports a failure without a status once, and tries again', async () => {
    const { like } = await open();
    const error = new TypeError('Failed to fetch');
    void like(1);
    for (let n = 0; n < 3; n++) (await next()).reject(error);
    await next();
    expect(errors as unknown).toEqual([error]);
  });

  it('does not take an observable without a value for a success', async () => {
    const { box } = await open();
    const replies = [EMPTY, of('done')];
    const result = await box.task('swallowed', () => replies.shift()!)();
    expect([result, codes(errors)]).toEqual([{ status: 'success', value: 'done' }, ['bad-reply']]);
  });

  it('asks retryIf, with the number of attempts', async () => {
    const { like } = await open({ outbox: { retryIf: (_, attempts) => attempts < 2 } });
    const result = like(1);
    for (let n = 0; n < 2; n++) (await next()).reject(failure(422));
    expect([(await result).status, requests]).toEqual(['error', []]);
  });

  it('keeps a rejected call out of the way, until it is retried under a new key', async () => {
    const { like, box, text, refused } = await open();
    const [error, result] = [failure(422), like(1)];
    void like(2);
    const first = await next();
    first.reject(error);
    const second = await next();
    expect([await result, refused, text()]).toEqual([
      { status: 'error', error },
      [error],
      '1:old:0,2:old:1',
    ]);
    expect(box.rejected()).toEqual([
      {
        id: jasmine.any(String),
        task: 'like',
        arg: 1,
        attempts: 1,
        error: { message: error.message, status: 422, body: { cause: 'no' } },
      },
    ]);
    box.retry(box.rejected()[0].id);
    expect([box.rejected(), box.waiting().map(({ arg }) => arg), text()]).toEqual([
      [],
      [2, 1],
      '1:old:1,2:old:1',
    ]);
    second.resolve();
    const third = await next();
    expect([third.arg, third.key === first.key]).toEqual([1, false]);
  });

  it('rejects a call whose function throws at once, and reports that without onError', async () => {
    const { box } = await open();
    const error = new Error('bug');
    await box.task('bug', () => {
      throw error;
    })();
    expect([box.rejected()[0].error, errors] as unknown).toEqual([{ message: 'bug' }, [error]]);
  });

  it('discards a waiting or a rejected call, but not one that is under way', async () => {
    const { like, box, text, waitsFor } = await open();
    const results = [like(1), like(2)];
    const request = await next();
    expect(box.waiting().map(({ id }) => box.discard(id))).toEqual([false, true]);
    expect([text(), await results[1]]).toEqual(['1:old:1,2:old:0', { status: 'cancelled' }]);
    request.reject(failure(400));
    await waitsFor(0);
    expect([box.discard(box.rejected()[0].id), box.rejected(), box.discard('unknown')]).toEqual([
      true,
      [],
      false,
    ]);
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

  it('replaces a draft id in every call, in one change', async () => {
    const { create, edit, like, box, seen, issues, waitsFor } = await open();
    void create(issue('draft', 'made'));
    void edit({ id: 'draft', title: 'edited' });
    void create({ ...issue('child', 'sub'), parentId: 'draft' });
    seen.length = 0;
    (await next()).resolve(issue(7, 'made'));
    const second = await next();
    void like('draft');
    expect([second.arg, box.waiting().at(-1)!.arg, issues.item('child')()?.parentId]).toEqual([
      { id: 7, title: 'edited' },
      7,
      7,
    ]);
    second.resolve();
    (await next()).resolve(issue(8, 'sub'));
    (await next()).resolve();
    await waitsFor(0);
    expect(seen).toEqual(
      ['7:edited:0,child:sub:0', '7:edited:1,child:sub:0', '7:edited:1,8:sub:0'].map(
        (rows) => `1:old:0,2:old:0,${rows}`,
      ),
    );
  });

  it('gives onSuccess the draft id, and a rejected call the real one', async () => {
    const { box, run, edit } = await open();
    const args: unknown[] = [];
    const create = box.task('other', run<number>('other'), {
      replaceId: (id, draft: { id: string }) => [draft.id, id],
      onSuccess: (_, draft) => args.push(draft),
    });
    void edit({ id: 1, parentId: 'draft' });
    const result = create({ id: 'draft' });
    (await next()).reject(failure(422));
    (await next()).resolve(7);
    await result;
    expect([args, box.rejected()[0].arg]).toEqual([[{ id: 'draft' }], { id: 1, parentId: 7 }]);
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
