import { memoryStorage, SignalStore } from 'ngx-signal-store';
import { codes, sleep, until } from '../../spec-support/app';
import { useOutboxes } from '../../spec-support/outbox';
import { slowStorage } from '../../spec-support/storage';
import receipts from '../../src/persistence/fixtures/format-1-receipts.json';
import queue from './fixtures/queue-1.json';

const KEY = 'signal-store:outbox:issues';
const LOCAL = { persist: {}, outbox: { storage: 'local' } } as const;

describe('a saved queue', () => {
  const { open, next, requests, errors, setOnline } = useOutboxes();

  it('opens from the fixture of version 1, and its done call is finished without a request', async () => {
    localStorage.setItem(KEY, JSON.stringify(queue));
    const { box, text } = await open(LOCAL);
    const { arg, key } = await next();
    expect([arg, key, text(), errors]).toEqual([
      { id: 7, due: new Date('2026-01-02T03:04:05Z') },
      '0b7e1c52-3f0a-4c1d-8a55-6d2f9e41aa04',
      '1:old:0,2:old:0,7:Made:0',
      [],
    ]);
    expect(box.rejected().map(({ error }) => error)).toEqual([queue.state.calls[0].error]);
  });

  it('gives a done call to no store that has its receipt, even one that was saved without an outbox since', async () => {
    localStorage.setItem('signal-store:issues', JSON.stringify(receipts));
    const { injector, close } = await open({ persist: false, outbox: { name: 'other' } });
    new SignalStore({ issues: [], total: 0 }, { name: 'issues', persist: true, injector }).set(
      'total',
      1,
    );
    close();
    localStorage.setItem(KEY, JSON.stringify(queue));
    const { text } = await open(LOCAL);
    await next();
    expect(text()).toBe('7:Edited since:0');
  });

  for (const [what, stored, code, place] of [
    ['cut short', JSON.stringify(queue).slice(0, 300), 'unreadable', `${KEY}:unreadable`],
    [
      'of another shape',
      JSON.stringify({ ...queue, state: { ...queue.state, calls: [{ id: 1 }] } }),
      'unreadable',
      `${KEY}:unreadable`,
    ],
    ['newer', JSON.stringify({ ...queue, version: 2 }), 'newer-data', KEY],
  ]) {
    it(`that is ${what} is reported and kept, and new calls are still sent`, async () => {
      localStorage.setItem(KEY, stored);
      const { like, text } = await open(LOCAL);
      const result = like(1);
      (await next()).resolve();
      await result;
      expect([localStorage.getItem(place), codes(errors), text()]).toEqual([
        stored,
        [code],
        '1:old:1,2:old:0',
      ]);
    });
  }

  it('has a call before that is sent', async () => {
    const { like } = await open(LOCAL);
    void like(1);
    const { key } = await next();
    expect(JSON.parse(localStorage[KEY]).state.calls).toEqual([
      jasmine.objectContaining({ id: key, task: 'like', arg: 1, status: 'sending' }),
    ]);
  });

  it('that cannot be written is reported, and the call is still sent', async () => {
    const storage = memoryStorage();
    spyOn(storage, 'setItem').and.throwError('full');
    const { like } = await open({ outbox: { storage } });
    const result = like(1);
    (await next()).resolve();
    expect([(await result).status, codes(errors)]).toEqual(['success', ['storage-failed']]);
  });

  it('comes before the calls that are made while it loads, whatever the clock says', async () => {
    const slow = slowStorage();
    const call = { ...queue.state.calls[0], order: Date.now() + 60_000, status: 'waiting' };
    slow.inner.setItem(
      KEY,
      JSON.stringify({
        ...queue,
        state: {
          ...queue.state,
          calls: [{ ...call, task: 'edit', arg: { id: 1, title: 'saved', likes: 5 } }],
        },
      }),
    );
    const { edit, text, box } = await open({ outbox: { storage: slow.storage } });
    void edit({ id: 1, title: 'early' });
    expect(text()).toBe('1:early:0,2:old:0');
    await slow.drain();
    expect([text(), box.waiting().length, (await next()).key]).toEqual([
      '1:early:5,2:old:0',
      2,
      call.id,
    ]);
  });

  it('waits for a task that is not defined yet, with one warning', async () => {
    const warn = spyOn(console, 'warn');
    setOnline(false);
    const first = await open();
    void first.box.task('later', async () => 1)();
    await sleep(20);
    first.close();
    setOnline(true);
    const { box, like, run } = await open();
    await until(() => warn.calls.count());
    void like(1);
    await sleep(30);
    expect([requests, warn.calls.count()]).toEqual([[], 1]);
    box.task('later', run('later'));
    expect((await next()).task).toBe('later');
  });

  it("gets none of the app's defaults and plugins", async () => {
    const stores = new Set<string>();
    const plugins = [{ beforeChange: ({ store }: { store: string }) => void stores.add(store) }];
    const { like, waitsFor } = await open({
      ...LOCAL,
      config: { plugins, persist: { debounce: 60_000, maxAge: 1 } },
    });
    void like(1);
    await sleep();
    expect(localStorage[KEY]).toContain('like');
    (await next()).resolve();
    await waitsFor(0);
    expect([...stores]).toEqual(['issues']);
  });
});
