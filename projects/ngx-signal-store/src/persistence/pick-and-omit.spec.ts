import { withTabSync } from 'ngx-signal-store';
import { describeUnderBothProviders, sleep, startApp } from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('a store with paths in pick and omit', [withTabSync()], () => {
  const reload = () => startApp();
  useEmptyStorage();
  beforeEach(reload);

  const initial = { user: { name: '', token: 'none', prefs: { a: 0, b: 0 } }, busy: false };
  const written = { user: { name: 'Ada', token: 'secret', prefs: { a: 1, b: 1 } }, busy: true };

  it('saves only those, and gives the rest its defaults', () => {
    const create = () =>
      open(initial, {
        pick: [
          ['user', 'prefs'],
          ['user', 'name'],
        ],
        omit: [['user', 'prefs', 'b']],
      });
    create().setState(written);
    reload();
    expect([savedState('demo'), create().snapshot()]).toEqual([
      { user: { name: 'Ada', prefs: { a: 1 } } },
      { user: { name: 'Ada', token: 'none', prefs: { a: 1, b: 0 } }, busy: false },
    ]);
  });

  it("keeps a tab's own omitted values when another tab saves, and does not save for them", async () => {
    const [here, there] = [0, 1].map(() => open(initial, { omit: [['user', 'token']] }));
    here.slice('user', 'token').set('mine');
    await sleep();
    expect(localStorage.length).toBe(0);
    there.setState(written);
    await sleep();
    expect([here.snapshot().user, localStorage.getItem(KEY)]).toEqual([
      { ...written.user, token: 'mine' },
      jasmine.stringMatching(/^(?!.*(secret|mine|token))/),
    ]);
  });

  it('checks the paths at compile time', () => {
    // @ts-expect-error -- no such key
    const store = open(initial, { omit: [['user', 'tokn']] });
    expect(store.snapshot()).toBe(initial);
  });
});
