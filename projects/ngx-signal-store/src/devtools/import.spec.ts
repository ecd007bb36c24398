import { RecordStore } from 'ngx-signal-store';
import { inApp, startApp } from '../../spec-support/app';
import { useFakeExtension } from '../../spec-support/extension';

describe('an imported history', () => {
  const install = useFakeExtension();

  it('does not bring back a default key that was removed before its first row', async () => {
    startApp({ devtools: {} });
    const monitor = install();
    const store = inApp(() => new RecordStore<number>({ sample: 1 }, { name: 'record' }));
    await monitor.connected();
    store.removeItem('sample');
    monitor.press('COMMIT');
    store.setItem('mine', 2);
    monitor.press('IMPORT_STATE', { nextLiftedState: monitor.open() });
    expect(store.snapshot()).toEqual({ mine: 2 });
  });
});
