import { Injectable } from '@angular/core';
import { EntityStore, SignalStore } from 'ngx-signal-store';
import { storeQuery } from 'ngx-signal-store/query';
import { bindYDoc } from 'ngx-signal-store/yjs';
import * as Y from 'yjs';

interface Notes {
  notes: { id: number; text: string }[];
}

/** Fetches a row with TanStack Query, and hands it to a second store through Yjs. */
@Injectable({ providedIn: 'root' })
export class PeersStore extends SignalStore<Notes> {
  readonly copy = new SignalStore<Notes>({ notes: [] }, { name: 'copy' });
  readonly query = storeQuery(
    () => ({ queryKey: ['notes'], queryFn: async () => [{ id: 1, text: 'fetched and shared' }] }),
    { into: new EntityStore(this.slice('notes')) },
  );

  constructor() {
    super({ notes: [] }, { name: 'peers' });
    const [here, there] = [new Y.Doc(), new Y.Doc()];
    here.on('update', (update: Uint8Array) => Y.applyUpdate(there, update));
    bindYDoc(this, here);
    bindYDoc(this.copy, there);
  }
}
