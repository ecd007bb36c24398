import { withTabSync } from 'ngx-signal-store';
import { describeUnderBothProviders, startApp } from '../../spec-support/app';
import { open } from '../../spec-support/persisted';
import { savedState, useEmptyStorage } from '../../spec-support/storage';

describeUnderBothProviders('saved data with debounce', [withTabSync()], () => {
  useEmptyStorage();
  beforeEach(() => startApp());
  beforeEach(() => jasmine.clock().install());
  afterEach(() => jasmine.clock().uninstall());

  for (const [key, maxWait, time] of [
    ['position', undefined, 300],
    ['volume', undefined, 1500],
    ['volume', 700, 700],
  ] as const) {
    it(`is saved after ${time} ms while ${key} keeps changing`, () => {
      const store = open(
        { volume: 0, position: 0 },
        { debounce: 300, maxWait, omit: ['position'] },
      );
      store.set('volume', -1);
      let elapsed = 0;
      while (!localStorage.length && elapsed < 5000) {
        jasmine.clock().tick(100);
        store.set(key, (elapsed += 100));
      }
      expect(elapsed).toBe(time);
    });
  }

  it("has a write from the app's own listener while the page hides", async () => {
    const store = open({ n: 0 }, { debounce: 500 });
    window.addEventListener('pagehide', () => store.set('n', 1), { once: true });
    window.dispatchEvent(new Event('pagehide'));
    await Promise.resolve();
    expect(savedState('demo')).toEqual({ n: 1 });
  });
});
