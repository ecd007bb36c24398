import { expect, test } from '@playwright/test';
import {
  EMPTY,
  errorsOf,
  flush,
  inEachEngine,
  logOut,
  navigate,
  run,
  start,
  stateOf,
  write,
} from './tabs';

inEachEngine((open, engine) => {
  for (const storage of ['local', 'session', 'IndexedDB', 'journal', 'cookie'] as const) {
    test(`${storage}: text survives a reload, also if the app writes it while the page hides`, async () => {
      const text = 'a; "b" = 100% é 😀';
      const tab = await open({ storage, debounce: 500 });
      await run(
        tab,
        (text) => document.addEventListener('visibilitychange', () => store.set('text', text)),
        text,
      );
      await navigate(tab, 'location.reload()');
      await start(tab, { storage });
      expect([(await stateOf(tab)).text, await errorsOf(tab)]).toEqual([text, []]);
    });

    test(`${storage}: a store works in memory, and reports once, if storage is blocked`, async () => {
      const tab = await open({ storage }, '/blocked');
      for (const text of ['a', 'b']) await write(tab, { text });
      await flush(tab);
      expect([(await stateOf(tab)).text, await errorsOf(tab)]).toEqual(['b', ['storage-failed']]);
      await logOut(tab);
      expect(await stateOf(tab)).toEqual(EMPTY);
    });
  }

  for (const storage of ['local', 'IndexedDB', 'journal', 'cookie'] as const) {
    test(`${storage}: two tabs that add rows at the same time keep them all`, async () => {
      const pair = [await open({ storage }), await open({ storage })];
      const at = Date.now() + 500;
      for (const [side, tab] of pair.entries()) {
        await run(
          tab,
          ([side, at]) => {
            for (let n = 0; n < 30; n++) {
              const add = () =>
                store.setState(({ rows }) => ({
                  rows: [...(rows as object[]), { id: side * 100 + n }],
                }));
              setTimeout(add, at - Date.now() + n * 10);
            }
          },
          [side, at],
        );
      }
      await expect(async () => {
        const [one, two] = [await stateOf(pair[0]), await stateOf(pair[1])];
        expect([one.rows.length, two]).toEqual([60, one]);
      }).toPass({ timeout: 20_000 });
    });

    test(`${storage}: a tab follows each of 20 saves, then a logout and the next login`, async () => {
      const [here, there] = [await open({ storage }), await open({ storage })];
      for (let n = 0; n < 20; n++) {
        await write(here, { text: `${n}` });
        await expect
          .poll(() => stateOf(there), { intervals: [20] })
          .toMatchObject({ text: `${n}` });
      }
      await write(there, { unsaved: 'private' });
      await logOut(here);
      await expect.poll(() => stateOf(there)).toEqual(EMPTY);
      await write(here, { text: 'next' });
      await expect.poll(() => stateOf(there)).toEqual({ ...EMPTY, text: 'next' });
      for (const tab of [here, there]) expect(await run(tab, () => lab.logouts)).toBe(1);
    });
  }

  for (const storage of ['IndexedDB', 'journal'] as const) {
    test(`${storage}: a logout that a reload follows at once leaves nothing`, async () => {
      const tab = await open({ storage });
      for (let round = 0; round < 5; round++) {
        await write(tab, { text: 'private' });
        await flush(tab);
        await navigate(
          tab,
          "store.set('rows', [1]); lab.injector.get(lab.StoreRegistry).restartAll(); location.reload()",
        );
        await start(tab, { storage });
        expect([await stateOf(tab), await errorsOf(tab)]).toEqual([EMPTY, []]);
      }
    });
  }

  test('a logout reaches unsaved and session stores in other tabs only with allTabs', async () => {
    const [here, ...others] = [await open({}), await open({}), await open({ storage: 'session' })];
    for (const tab of others) await write(tab, { text: 'private' });
    await run(others[1], () => sessionStorage.setItem('signal-store:lazy', '{}'));
    for (const [count, allTabs, text] of [
      [1, false, 'private'],
      [2, true, ''],
    ] as const) {
      await logOut(here, allTabs);
      for (const tab of others) {
        await expect.poll(() => run(tab, () => lab.logouts)).toBe(count);
        expect((await stateOf(tab)).text).toBe(text);
      }
    }
    expect(await run(others[1], () => sessionStorage.length)).toBe(0);
  });

  for (const storage of ['session', 'local'] as const) {
    for (const action of ['logout', 'write']) {
      test(`${storage}: a page from the back/forward cache learns of a ${action} on the next page`, async () => {
        test.fail(
          engine === 'Firefox' && storage === 'session' && action === 'write',
          'Firefox gives a restored page its own, older copy of session storage',
        );
        const tab = await open({ storage });
        const first = await tab.evaluate('lab.pageId');
        await write(tab, { text: 'private', unsaved: 'private' });
        await navigate(tab, "location.href = '/next'");
        await start(tab, { storage });
        await (action === 'logout' ? logOut(tab) : write(tab, { text: 'newer' }));
        const restored = (await navigate(tab, 'history.back()')) === first;
        // A browser may drop a cached page to which a message is sent, as a logout does.
        if (!restored && action === 'logout') await start(tab, { storage });
        else expect(restored).toBe(true);

        await write(tab, { rows: [1] });
        await flush(tab);
        const text = action === 'logout' ? '' : 'newer';
        const saved = await run(
          tab,
          (storage) => JSON.parse(window[`${storage}Storage`]['signal-store:demo']).state,
          storage,
        );
        expect([saved, (await stateOf(tab)).unsaved]).toEqual([
          { rows: [1], text },
          text && 'private',
        ]);
      });
    }
  }

  test('local: a full quota is reported once, keeps the last save, and recovers', async () => {
    const tab = await open({ storage: 'local' });
    const result = await run(tab, async () => {
      const save = (size: number) => (
        store.set('text', 'x'.repeat(size)),
        lab.persistenceOf(store).flush()
      );
      const saved = () => JSON.parse(localStorage['signal-store:demo']).state.text.length;
      await save(1);
      for (let size = 1 << 22, count = 0; size >= 1;) {
        try {
          localStorage.setItem(`filler${count++}`, 'x'.repeat(size));
        } catch {
          size /= 2;
        }
      }
      for (const size of [1000, 2000, 3000]) await save(size);
      const whileFull = saved();
      for (const key of Object.keys(localStorage)) {
        if (key.startsWith('filler')) localStorage.removeItem(key);
      }
      await save(4000);
      return [whileFull, saved(), lab.errors.map(({ cause }) => (cause as Error).name)];
    });
    expect(result).toEqual([1, 4000, ['QuotaExceededError']]);
  });

  // `RELOAD_BYTES=1e6,2e6` tries other sizes.
  for (const bytes of process.env['RELOAD_BYTES']?.split(',').map(Number) ?? [100, 200_000]) {
    for (const debounce of [0, 60_000]) {
      test(`IndexedDB: ${bytes} bytes with debounce ${debounce} survive 50 reloads that follow at once`, async () => {
        const setup = { storage: 'IndexedDB', debounce } as const;
        const tab = await open(setup);
        let kept = 0;
        for (let round = 0; round < 50; round++) {
          await navigate(
            tab,
            `store.set('text', '${round} '.padEnd(${bytes}, Math.random())); location.reload()`,
          );
          await start(tab, setup);
          if ((await run(tab, () => parseInt(store.snapshot()['text'] as string))) === round) {
            kept++;
          }
        }
        expect(kept).toBe(50);
      });
    }
  }
});
