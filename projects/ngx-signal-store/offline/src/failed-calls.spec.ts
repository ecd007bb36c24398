import { EMPTY, of } from 'rxjs';
import { codes, sleep } from '../../spec-support/app';
import { failure, useOutboxes } from '../../spec-support/outbox';

describe('an outbox, when a call fails,', () => {
  const { open, next, requests, errors } = useOutboxes();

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
});
