import { signal } from '@angular/core';
import { task } from 'ngx-signal-store';
import { Subject } from 'rxjs';
import { z } from 'zod';
import { codes, sleep, until } from '../../spec-support/app';
import { describeOnEveryStorage } from '../../spec-support/every-storage';
import { KEY } from '../../spec-support/persisted';

describeOnEveryStorage('the persist options', (suite) => {
  const { errors, storage, page, save, load, stored } = suite;

  it('keep what JSON would lose', async () => {
    const state = {
      at: new Date(5),
      tags: new Set(['a']),
      byId: new Map([[1, [NaN]]]),
      none: undefined,
      big: 1n,
      $: 'v',
    };
    await save({}, [{ at: null, tags: new Set(), byId: new Map() }, state]);
    expect(await load({})).toEqual(state);
  });

  it('add new defaults, and keep removed keys removed', async () => {
    const old = { view: { zoom: 1, old: 1 }, gone: 1 };
    await save(old, [{ ...old, gone: 2 }, { view: { zoom: 2 } }]);
    expect(await load({ ...old, view: { ...old.view, grid: true }, fresh: 1 })).toEqual({
      view: { zoom: 2, grid: true },
      fresh: 1,
    });
  });

  it('save only what pick and omit leave', async () => {
    const at = (n: number) => ({ user: { name: n, token: n }, draft: n });
    const persist = { pick: ['user'], omit: [['user', 'token']] } as object;
    await save(at(0), [at(1), at(2)], persist);
    expect([await stored(), await load(at(0), persist)]).toEqual([
      { user: { name: 2 } },
      { user: { name: 2, token: 0 }, draft: 0 },
    ]);
  });

  it('run each migration once', async () => {
    await save({ n: 0 }, [{ n: 1 }, { n: 2 }]);
    const tenfold = ({ n }: { n: number }) => ({ n: n * 10 });
    const persist = { version: 2, migrations: { 1: tenfold, 2: tenfold } };
    expect([await load({ n: 0 }, persist), await load({ n: 0 }, persist)]).toEqual([
      { n: 200 },
      { n: 200 },
    ]);
  });

  it('leave the data of a newer version alone', async () => {
    await save({ n: 0 }, [{ n: 1 }, { n: 2 }], {
      version: 1,
      migrations: { 1: (state) => state },
    });
    const { store, flush } = await page({ n: 0 });
    store.set('n', 9);
    await flush();
    expect([await stored(), codes(errors.splice(0))]).toEqual([{ n: 2 }, ['newer-data']]);
  });

  it('take the output of a schema, and keep the keys that it strips', async () => {
    await save({ n: 0 }, [{ n: 1 }, { n: '2', later: true }]);
    const schema = z.object({ n: z.coerce.number() }).refine(async () => true);
    const { store, flush } = await page({ n: 0 }, { schema });
    expect(store.snapshot()).toEqual({ n: 2 });
    store.set('n', 3);
    await flush();
    expect(await stored()).toEqual({ n: 3, later: true });
  });

  it('set aside what a schema refuses, and go on saving', async () => {
    await save({ n: 0 }, [{ n: 1 }, { n: 'two' }]);
    const { store, flush } = await page({ n: 0 }, { schema: z.object({ n: z.number() }) });
    store.set('n', 3);
    await flush();
    expect([await stored(), await stored(`${KEY}:unreadable`), codes(errors.splice(0))]).toEqual([
      { n: 3 },
      { n: 'two' },
      ['unreadable'],
    ]);
  });

  it('pass all through a serializer', async () => {
    const serializer = {
      stringify: (state: unknown) => btoa(JSON.stringify(state)),
      parse: (text: string) => JSON.parse(atob(text)),
    };
    await save({}, [{ a: 'secret' }, { a: 'secret', b: 'secret' }], { serializer });
    expect(await storage().getItem(KEY)).not.toContain('secret');
    expect(await load({}, { serializer })).toEqual({ a: 'secret', b: 'secret' });
  });

  it('count maxAge from the last save, and bring nothing back that has expired', async () => {
    const now = Date.now();
    const clock = spyOn(Date, 'now').and.returnValue(now);
    await save({ n: 0 }, [{ n: 1 }]);
    clock.and.returnValue(now + 5000);
    await save({ n: 0 }, [{ n: 2 }]);
    clock.and.returnValue(now + 6000);
    expect(await load({ n: 0 }, { maxAge: 2000 })).toEqual({ n: 2 });
    const { store, flush } = await page({ n: 0 }, { maxAge: 500 });
    store.set('m', 1);
    await flush();
    expect(await load({ n: 0 })).toEqual({ n: 0, m: 1 });
  });

  it('wait for debounce, but no longer than maxWait', async () => {
    const { store } = await page({ n: 0 }, { debounce: 60_000, maxWait: 150 });
    store.set('n', 1);
    await sleep();
    expect(await stored()).toBeUndefined();
    await until(stored);
  });

  it('keep optimistic writes out until they succeed', async () => {
    const { store, flush, injector } = await page({ n: 0, m: 0 }, { optimistic: false });
    const reply = new Subject<void>();
    const call = task(() => reply, { optimistic: () => store.set('n', 1), injector })();
    store.set('m', 1);
    await flush();
    expect(await stored()).toEqual({ n: 0, m: 1 });
    reply.next();
    reply.complete();
    await call;
    await flush();
    expect(await stored()).toEqual({ n: 1, m: 1 });
  });

  it('keep the data of each key apart', async () => {
    const user = signal('a');
    const { store, flush } = await page({ n: 0 }, { key: () => `signal-store:${user()}` });
    const seen = [];
    for (const [n, next] of ['b', 'a', 'b'].entries()) {
      store.set('n', n + 1);
      user.set(next);
      await flush();
      seen.push(store.snapshot()['n']);
    }
    expect(seen).toEqual([0, 1, 2]);
  });

  it("import another library's data once", async () => {
    localStorage.setItem('old', '{"n":5}');
    const persist = { importFrom: { key: 'old' } };
    expect(await load({ n: 0 }, persist)).toEqual({ n: 5 });
    localStorage.setItem('old', '{"n":6}');
    expect(await load({ n: 0 }, persist)).toEqual({ n: 5 });
  });

  it('follow no other tab with sync: false, until a reload', async () => {
    const { store, reload } = await page({ n: 0 }, { sync: false });
    await save({ n: 0 }, [{ n: 1 }, { n: 2 }]);
    await sleep(20);
    expect(store.snapshot()).toEqual({ n: 0 });
    await reload();
    expect(store.snapshot()).toEqual({ n: 2 });
  });

  it('save all of the state again after clear', async () => {
    await save({}, [{ a: 1 }, { a: 2 }]);
    const { store, flush, clear } = await page({});
    await clear();
    expect(await stored()).toBeUndefined();
    store.set('b', 1);
    await flush();
    expect(await stored()).toEqual({ a: 2, b: 1 });
  });

  it('leave a waiting write in local storage when the page hides', async () => {
    const { store, flush } = await page({ text: '' }, { debounce: 60_000 });
    store.set('text', 'last');
    window.dispatchEvent(new Event('pagehide'));
    expect(JSON.stringify(localStorage)).toContain('last');
    await flush();
  });
});
