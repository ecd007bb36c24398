import { createApplication } from '@angular/platform-browser';
import { EntityStore } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import { IndexeddbPersistence } from 'y-indexeddb';
import { WebsocketProvider } from 'y-websocket';
import { Doc } from 'yjs';

export type Row = { id: string } & Record<string, unknown>;

async function join(port: number, connect: boolean) {
  const { injector } = await createApplication();
  const list = new EntityStore<Row>([{ id: 'shared' }], { injector });
  const doc = new Doc();
  bindYDoc(list, doc);
  const saved = new IndexeddbPersistence('list', doc);
  const provider = new WebsocketProvider(`ws://127.0.0.1:${port}`, 'list', doc, {
    disableBc: true,
    maxBackoffTime: 200,
    connect,
  });
  await saved.whenSynced;

  /** Adds rows, edits a field of its own in the shared row, and moves and removes some of its rows. */
  async function edit(name: string) {
    for (let n = 0; n < 30; n++) {
      list.add({ id: `${name} ${n}` }, { at: n % 7 });
      list.update('shared', { id: 'shared', [name]: n });
      if (n % 3 === 1) list.move(`${name} ${n - 1}`, 0);
      if (n % 3 === 2) list.remove(`${name} ${n - 1}`);
      await new Promise((resolve) => setTimeout(resolve, n % 4));
    }
    // A read waits for the writes before it.
    await new Promise(
      (resolve) =>
        (saved.db!.transaction('updates').objectStore('updates').count().onsuccess = resolve),
    );
  }
  window.client = { list, provider, edit };
}

declare global {
  interface Window {
    join: typeof join;
    client: {
      list: EntityStore<Row>;
      provider: WebsocketProvider;
      edit(name: string): Promise<void>;
    };
  }
}
window.join = join;
