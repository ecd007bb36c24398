import { createEnvironmentInjector } from '@angular/core';
import { EntityStore } from 'ngx-signal-store';
import { outbox } from 'ngx-signal-store/offline';
import { sleep, until } from '../../spec-support/app';
import { Issue, issue, useOutboxes } from '../../spec-support/outbox';

describe('an outbox, with a second instance of itself or of its store,', () => {
  const { open, next, errors, setOnline, journal } = useOutboxes();
  afterEach(() => expect(errors).toEqual([]));

  it('warns of a second live instance, and counts a call once in the end', async () => {
    const app = await open();
    const warn = spyOn(console, 'warn');
    setOnline(false);
    const make = () => {
      const injector = createEnvironmentInjector([], app.injector);
      const box = outbox({ name: 'likes', storage: journal(), injector });
      const like = box.task('like', app.run<void>('like'), {
        optimistic: (id: number) => app.issues.update(id, ({ likes }) => ({ likes: likes + 1 })),
      });
      return { box, like, injector };
    };
    const [a, b] = [make(), make()];
    void a.like(1);
    await until(() => b.box.waiting().length);
    expect(warn).toHaveBeenCalledTimes(1);
    setOnline(true);
    (await next()).resolve();
    await until(() => !b.box.waiting().length);
    await sleep(50);
    expect(app.text()).toBe('1:old:1,2:old:0');
    for (const { injector } of [a, b]) injector.destroy();
  });

  // The manual says to create an outbox beside its stores.
  xit('shows a waiting call on a store that is created again', async () => {
    const app = await open();
    const make = () => {
      const injector = createEnvironmentInjector([], app.injector);
      return {
        injector,
        rows: new EntityStore<Issue>([issue(1)], { name: 'lazy', persist: true, injector }),
      };
    };
    let page = make();
    const like = app.box.task('l', app.run<void>('l'), {
      optimistic: (id: number) => page.rows.update(id, ({ likes }) => ({ likes: likes + 1 })),
    });
    void like(1);
    const request = await next();
    page.injector.destroy();
    page = make();
    await sleep(20);
    expect(page.rows.snapshot()[0].likes).toBe(1);
    request.resolve();
    await app.waitsFor(0);
    expect(page.rows.snapshot()[0].likes).toBe(1);
    page.injector.destroy();
  });
});
