import { memoryStorage, persistenceOf, SignalStore } from 'ngx-signal-store';
import { inApp, startApp } from '../../../spec-support/app';

describe('a save that crosses one of release 0.1.0', () => {
  it('is kept if it is dated earlier, but reaches the storage later', async () => {
    startApp();
    const [storage, now] = [memoryStorage(), Date.now()];
    const store = inApp(
      () =>
        new SignalStore(
          { note: '', rows: [] as object[] },
          { name: 'a', persist: { key: 'a', storage, sync: true } },
        ),
    );
    async function receive(savedAt: number, key: string, state: object, log?: object) {
      const clock = { savedAt, floor: savedAt - 60_000, stamps: [[key, savedAt]] };
      storage.setItem('a', JSON.stringify({ $signalStore: 1, version: 0, clock, log, state }));
      await persistenceOf(store).flush();
    }
    await receive(now + 2, 'note', { note: 'old tab', rows: [] });
    const log = { since: now - 100, saves: [['new', now + 1, [['rows', 1]]]] };
    await receive(now + 1, 'rows', { note: '', rows: [{ id: 1 }] }, log);
    expect(store.snapshot()).toEqual({ note: 'old tab', rows: [{ id: 1 }] });
  });
});
