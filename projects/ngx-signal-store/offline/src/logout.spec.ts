import { signal } from '@angular/core';
import { sleep } from '../../spec-support/app';
import { issue, useOutboxes } from '../../spec-support/outbox';

describe('an outbox, after a logout or a change of key,', () => {
  const { open, next, errors, setOnline } = useOutboxes();
  afterEach(() => expect(errors).toEqual([]));

  it('writes no reply to the emptied store after a logout with keepOnLogout', async () => {
    const user = signal<string | null>('ann');
    const app = await open({
      persist: {},
      outbox: { key: () => user() && `b:${user()}`, keepOnLogout: true },
    });
    void app.create(issue('draft', 'secret'));
    const request = await next();
    const out = app.logOut();
    request.resolve(issue(7, 'secret'));
    await out;
    await sleep(30);
    user.set('bob');
    app.tick();
    await sleep(30);
    expect(app.text()).toBe('1:old:0,2:old:0');
  });

  it("applies an old key's call after a call of another key has succeeded", async () => {
    const team = signal('a');
    const app = await open({ persist: false, outbox: { key: () => `box:${team()}` } });
    const go = async (to: string) => (team.set(to), app.tick(), await sleep(40), app.tick());
    setOnline(false);
    void app.edit({ id: 1, title: 'for a' });
    await sleep(30);
    await go('b');
    setOnline(true);
    void app.like(2);
    (await next()).resolve();
    await app.waitsFor(0);
    await go('a');
    const request = await next();
    expect(app.text()).toBe('1:for a:0,2:old:1');
    request.resolve(issue(1, 'for a'));
    await app.waitsFor(0);
    expect(app.text()).toBe('1:for a:0,2:old:1');
  });
});
