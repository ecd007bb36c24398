import { persistenceOf, withTransfer } from 'ngx-signal-store';
import { codes, describeUnderBothProviders, sleep, startApp } from '../../spec-support/app';
import { KEY, open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('persistence, with unreadable text,', [withTransfer()], () => {
  let errors: ReturnType<typeof startApp>;
  const reload = () => (errors = startApp());
  useEmptyStorage();
  beforeEach(reload);

  for (const text of ['', '{"n":', 'undefined', 'null', '7', '[1]', '{"$signalStore":1}']) {
    it(`keeps the unreadable text ${JSON.stringify(text)} aside, reports once, and goes on saving`, async () => {
      localStorage.setItem(KEY, text);
      const store = open({ n: 0 });
      expect([store.snapshot(), persistenceOf(store).error()?.code]).toEqual([
        { n: 0 },
        'unreadable',
      ]);
      store.set('n', 1);
      await sleep();
      expect([
        codes(errors),
        localStorage.getItem(`${KEY}:unreadable`),
        savedState('demo'),
      ]).toEqual([['unreadable'], text, { n: 1 }]);
      expect(persistenceOf(store).status()).toBe('ready');
    });
  }

  it('keeps an earlier unreadable text too', () => {
    for (const text of ['{1', '{2', '{2']) {
      reload();
      localStorage.setItem(KEY, text);
      open({});
    }
    expect({ ...localStorage } as object).toEqual({
      [KEY]: '{2',
      [`${KEY}:unreadable`]: '{2',
      [`${KEY}:unreadable:unreadable`]: '{1',
    });
  });

  it('does not overwrite text that it could not copy aside', async () => {
    localStorage.setItem(KEY, '{');
    const { setItem } = Storage.prototype;
    spyOn(Storage.prototype, 'setItem').and.callFake((key, value) =>
      key === KEY ? setItem.call(localStorage, key, value) : JSON.parse('full'),
    );
    open({ n: 0 }).set('n', 1);
    await sleep();
    expect([localStorage.getItem(KEY), codes(errors)]).toEqual(['{', ['storage-failed']]);
  });
});
