import { sleep, until } from '../../../spec-support/app';
import { describeOnEveryStorage } from '../../../spec-support/every-storage';

describeOnEveryStorage('saved stores at a logout', (suite) => {
  const { tab, provider, page, save, load, stored } = suite;

  it('lose the data under a key of their own at a logout of all tabs', async () => {
    const { store, flush } = await page({ n: 0 }, { key: 'own' });
    store.set('n', 1);
    await flush();
    await (await tab(provider())).logOut(true);
    await until(async () => !(await stored('own')));
    expect(store.snapshot()).toEqual({ n: 0 });
  });

  it('lose a save that crosses a logout of all tabs', async () => {
    const { store, flush } = await page({ n: 0, m: 0 });
    store.set('n', 1);
    await flush();
    const done = (await tab(provider())).logOut(true);
    store.set('m', 1);
    await done;
    await until(() => !store.snapshot()['n']);
    await flush();
    expect(await load({ n: 0, m: 0 })).toEqual({ n: 0, m: 0 });
  });

  it("keep the next user's data in a tab that hears of it before it hears of the logout", async () => {
    const late = await page({ n: 0, m: 0 });
    late.store.set('n', 1);
    await late.flush();
    const post = spyOn(BroadcastChannel.prototype, 'postMessage');
    const next = await page({ n: 0, m: 0 });
    await next.logOut(true);
    next.store.set('m', 1);
    await next.flush();
    await late.flush();
    const channel = new BroadcastChannel('signal-store logout');
    const times = post.calls.allArgs().filter(([message]) => typeof message === 'number');
    post.and.callThrough();
    for (const [time] of times) channel.postMessage(time);
    channel.close();
    await sleep(30);
    await until(() => !late.store.snapshot()['n']);
    await late.flush();
    expect(await stored()).toEqual({ n: 0, m: 1 });
  });

  for (const keepOnLogout of [false, true]) {
    it(`${keepOnLogout ? 'keep' : 'erase'} the data at logout with keepOnLogout: ${keepOnLogout}`, async () => {
      await save({ n: 0 }, [{ n: 1 }, { n: 2 }]);
      const { store, logOut } = await page({ n: 0 }, {}, { keepOnLogout });
      await logOut();
      expect([store.snapshot()['n'], await stored()]).toEqual(
        keepOnLogout ? [2, { n: 2 }] : [0, undefined],
      );
    });
  }
});
