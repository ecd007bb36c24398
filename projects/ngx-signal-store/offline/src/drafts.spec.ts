import { signal } from '@angular/core';
import { draftOf } from 'ngx-signal-store';
import { until } from '../../spec-support/app';
import { issue, useOutboxes } from '../../spec-support/outbox';

describe('a draft beside an outbox', () => {
  const { open, next, errors, setOnline } = useOutboxes();
  afterEach(() => expect(errors).toEqual([]));

  it('keeps the typing of a call that is rejected, and ends it with one that succeeds', async () => {
    const { issues, edit, box, inject, waitsFor } = await open();
    const draft = inject(() => draftOf(issues.item(1)));
    draft.slice('title').set('mine');
    void edit({ id: 1, ...draft.changes() });
    expect(draft.dirty()).toBeTrue();
    (await next()).reject({ status: 422 });
    await waitsFor(0);
    expect([issues.item(1)()?.title, draft.changes(), draft.conflicts()]).toEqual([
      'old',
      { title: 'mine' },
      [],
    ]);
    box.retry(box.rejected()[0].id);
    (await next()).resolve();
    await waitsFor(0);
    expect([draft()?.title, draft.dirty()]).toEqual(['mine', false]);
  });

  for (const where of ['this tab', 'another tab']) {
    it(`stays with a row whose id the server assigns in ${where}`, async () => {
      setOnline(false);
      const here = await open();
      const maker = where === 'this tab' ? here : await open();
      void maker.create(issue('draft'));
      await here.waitsFor(1);
      const id = signal<string | number>('draft');
      const draft = here.inject(() => draftOf(here.issues.item(id)));
      draft.slice('title').set('mine');
      setOnline(true);
      (await next()).resolve(issue(7, 'old', 1));
      await until(() => draft()?.likes);
      id.set(7);
      here.tick();
      expect([draft(), draft.commit()]).toEqual([issue(7, 'mine', 1), true]);
      expect(here.text()).toBe('1:old:0,2:old:0,7:mine:1');
    });
  }
});
