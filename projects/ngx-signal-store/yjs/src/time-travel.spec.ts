import { EntityStore, memoryStorage, persistenceOf, SignalStore } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import { inApp, startApp } from '../../spec-support/app';
import { client, sync } from '../../spec-support/boards';
import { attempt } from '../../spec-support/calls';
import { docOf, exchange } from '../../spec-support/docs';
import { useFakeExtension } from '../../spec-support/extension';
import { savedState } from '../../spec-support/storage';

describe('time travel', () => {
  const install = useFakeExtension();

  describe('during an open call', () => {
    const INITIAL = { rows: [] as { id: number }[], n: 0, k: 0 };
    beforeEach(() => startApp({ devtools: true }));

    it('is not sent with the next write', async () => {
      const monitor = install();
      const docs = [docOf(1), docOf(2)];
      const [a, b] = docs.map((doc, at) => {
        const store = inApp(() => new SignalStore(INITIAL, { devtools: !at }));
        bindYDoc(store, doc);
        return store;
      });
      await monitor.connected();
      for (const id of [1, 2]) {
        new EntityStore(b.slice('rows')).add({ id });
        exchange(...docs);
      }
      const call = attempt(() => a.set('n', 1));
      monitor.press('JUMP_TO_ACTION', { actionId: 1 });
      a.set('k', 1);
      call.fail();
      exchange(...docs);
      expect(b.snapshot()).toEqual({ rows: [{ id: 1 }, { id: 2 }], n: 0, k: 1 });
    });

    it('is not saved with the rollback', async () => {
      const [monitor, storage] = [install(), memoryStorage()];
      const store = inApp(() => new SignalStore(INITIAL, { name: 'past', persist: { storage } }));
      await monitor.connected();
      const call = attempt(() => store.set('n', 1));
      store.set('k', 1);
      monitor.press('JUMP_TO_ACTION', { actionId: 1 });
      call.fail();
      await persistenceOf(store).flush();
      expect(savedState('past', storage)).toEqual({ rows: [], n: 0, k: 1 });
    });
  });

  describe('in a bound store', () => {
    let errors: ReturnType<typeof startApp>;

    it('sends no time travel, not even with a write that is made in the past', async () => {
      const extension = install();
      errors = startApp({ devtools: true });
      const a = client(1, {}, { name: 'a' });
      const b = client(2, {}, { devtools: false });
      await extension.connected();
      a.cards.remove(1);
      extension.press('JUMP_TO_STATE', { index: 0 });
      b.cards.update(2, { text: 'B' });
      sync(a, b);
      expect([a.texts(), b.texts()]).toEqual(['c1,c2,c3', 'B,c3']);
      a.cards.update(3, { text: 'A' });
      sync(a, b);
      expect([a.texts(), b.texts(), errors]).toEqual(['B,A', 'B,A', []]);
    });
  });
});
