import { signal } from '@angular/core';
import { outbox } from 'ngx-signal-store/offline';
import { sleep, until } from '../../spec-support/app';
import { issue, useOutboxes } from '../../spec-support/outbox';

describe('the outboxes of two tabs', () => {
  const { open, next, requests, errors, setOnline, journal } = useOutboxes();
  afterEach(() => expect(errors).toEqual([]));

  const STORES = {
    journal: () => ({ storage: journal() }),
    'local storage': () => ({}),
    'no storage': () => false as const,
    'a store that leaves the list out': () => ({ storage: journal(), omit: ['issues' as const] }),
  };
  for (const [name, persist] of Object.entries(STORES)) {
    it(`count each call once, with no flicker, on ${name}`, async () => {
      const [a, b] = [await open({ persist: persist() }), await open({ persist: persist() })];
      setOnline(false);
      void [a.like(1), a.create(issue('draft', 'made')), a.like('draft')];
      await b.waitsFor(3);
      void b.like(1);
      await a.waitsFor(4);
      for (const { seen } of [a, b]) seen.splice(0, seen.length - 1);
      setOnline(true);
      const sent: unknown[] = [];
      for (const reply of [undefined, issue(7, 'made'), undefined, undefined]) {
        const request = await next();
        sent.push([request.tab, request.task]);
        await sleep(15);
        request.resolve(reply);
      }
      for (const tab of [a, b]) await tab.waitsFor(0);
      await sleep(30);
      expect(sent).toEqual([
        [0, 'like'],
        [0, 'create'],
        [0, 'like'],
        [1, 'like'],
      ]);
      const seen = ['1:old:2,2:old:0,draft:made:1', '1:old:2,2:old:0,7:made:1'];
      expect([a.seen, b.seen, requests]).toEqual([seen, seen, []]);
    });
  }

  it('take back a rejected call in both, and let either retry or discard it', async () => {
    const [a, b] = [await open(), await open()];
    void [a.like(1), a.like(2)];
    for (let n = 0; n < 2; n++) (await next()).reject({ status: 422 });
    await until(() => b.box.rejected().length === 2);
    expect([b.text(), a.refused.length, b.refused]).toEqual(['1:old:0,2:old:0', 2, []]);
    const [first, second] = b.box.rejected();
    b.box.discard(first.id);
    b.box.retry(second.id);
    const request = await next();
    await a.waitsFor(1);
    expect([request.tab, a.text(), a.box.rejected()]).toEqual([1, '1:old:0,2:old:1', []]);
  });

  it('cancel a call that the other has discarded, and keep none of its writes', async () => {
    setOnline(false);
    const [a, b] = [await open({ persist: false }), await open({ persist: false })];
    const [result] = [a.like(1), a.like(2)];
    await b.waitsFor(2);
    b.box.discard(b.box.waiting()[0].id);
    setOnline(true);
    (await next()).resolve();
    await a.waitsFor(0);
    expect([await result, a.text()]).toEqual([{ status: 'cancelled' }, '1:old:0,2:old:1']);
  });

  it('send a call again under its key if its tab closes during the request', async () => {
    const [a, b] = [await open(), await open()];
    const result = a.like(1);
    const first = await next();
    await b.waitsFor(1);
    await until(() => b.box.waiting()[0].attempts);
    expect(b.box.discard(b.box.waiting()[0].id)).toBeFalse();
    a.close();
    const second = await next();
    second.resolve();
    await b.waitsFor(0);
    expect([await result, first.signal.aborted, second.tab, second.key, b.text()]).toEqual([
      { status: 'cancelled' },
      true,
      1,
      first.key,
      '1:old:1,2:old:0',
    ]);
  });

  it('send the call of a tab that does not begin, which then gets no value', async () => {
    const [a, b] = [await open(), await open()];
    const { request } = navigator.locks;
    let stalls = true;
    spyOn(navigator.locks, 'request').and.callFake(function (
      this: LockManager,
      ...args: unknown[]
    ) {
      // The first request for the queue's lock is that of the tab that has made the call.
      if (!stalls || !`${args[0]}`.includes('issues')) return Reflect.apply(request, this, args);
      stalls = false;
      return new Promise(() => undefined);
    });
    const result = a.edit({ id: 1, title: 'new' });
    await sleep(1500);
    expect(requests).toEqual([]);
    const { tab, resolve } = await next();
    resolve(issue(1, 'New'));
    expect([tab, await result]).toEqual([1, { status: 'success', value: undefined }]);
    await until(() => a.text() === b.text() && a.text() === '1:New:0,2:old:0');
  });

  it('work for one tab without Web Locks', async () => {
    spyOnProperty(navigator, 'locks').and.returnValue(undefined as never);
    setOnline(false);
    const a = await open();
    void a.like(1);
    await sleep(20);
    a.close();
    setOnline(true);
    const b = await open();
    (await next()).resolve();
    await b.waitsFor(0);
    expect(b.text()).toBe('1:old:1,2:old:0');
  });

  it('drop all calls at a logout in either, and show none on the emptied store', async () => {
    const [a, b] = [await open(), await open()];
    const results = [a.create(issue('secret')), a.like(1)];
    const request = await next();
    await b.waitsFor(2);
    a.issues.remove(2);
    await until(() => b.issues.count() === 2);
    for (const { seen } of [a, b]) seen.length = 0;
    await b.logOut();
    expect(await Promise.all(results)).toEqual([{ status: 'cancelled' }, { status: 'cancelled' }]);
    request.resolve(issue(7));
    await sleep(50);
    const c = await open();
    expect([
      a.seen.concat(b.seen).join().includes('secret'),
      a.text(),
      c.box.waiting(),
      requests,
    ]).toEqual([false, '1:old:0,2:old:0', [], []]);
  });

  it('drop the calls of an outbox that has not been created, unless it has keepOnLogout', async () => {
    setOnline(false);
    const options = [
      { name: 'dropped' },
      { name: 'kept', keepOnLogout: true, key: () => 'signal-store:ann' },
    ];
    const create = ({ injector }: { injector: object }) =>
      options.map((own) => outbox({ ...own, storage: journal(), injector: injector as never }));
    const a = await open();
    for (const box of create(a)) void box.task('call', async () => 1)();
    await sleep(30);
    a.close();
    const b = await open();
    await b.logOut();
    spyOn(console, 'warn');
    const boxes = create(b);
    await sleep(30);
    expect(boxes.map((box) => box.waiting().length)).toEqual([0, 1]);
  });

  for (const storage of ['local', 'journal'] as const) {
    it(`keep each user's calls for that user, on ${storage}`, async () => {
      const user = signal('ann');
      const of = (what: string) => ({
        storage: storage === 'local' ? storage : journal(),
        key: () => `${what}:${user()}`,
      });
      const a = await open({ persist: of('issues'), outbox: of('outbox') });
      a.issues.remove(2);
      const results = [a.create(issue('of ann')), a.like(1)];
      const first = await next();
      a.seen.length = 0;
      user.set('bob');
      first.resolve(issue(7));
      await sleep(50);
      a.tick();
      expect([
        await Promise.all(results),
        a.seen.join().includes('ann'),
        a.text(),
        requests,
      ]).toEqual([
        [{ status: 'cancelled' }, { status: 'cancelled' }],
        false,
        '1:old:0,2:old:0',
        [],
      ]);
      user.set('ann');
      a.tick();
      const again = await next();
      await until(() => a.text() === '1:old:1,of ann:old:0');
      expect(again.key).toBe(first.key);
    });
  }
});
