import { effect, Injectable } from '@angular/core';
import { EntityStore, SignalStore } from 'ngx-signal-store';
import { outbox } from 'ngx-signal-store/offline';
import { storeQuery } from 'ngx-signal-store/query';
import { bindYDoc } from 'ngx-signal-store/yjs';
import * as Y from 'yjs';

interface Notes {
  notes: { id: number; text: string }[];
}

/** Fetches a row with TanStack Query, edits it through an outbox, and hands it to a second store through Yjs. */
@Injectable({ providedIn: 'root' })
export class PeersStore extends SignalStore<Notes> {
  readonly copy = new SignalStore<Notes>({ notes: [] }, { name: 'copy' });
  readonly notes = new EntityStore(this.slice('notes'));
  readonly query = storeQuery(
    () => ({ queryKey: ['notes'], queryFn: async () => [{ id: 1, text: 'fetched' }] }),
    { into: this.notes },
  );
  readonly append = outbox({ name: 'peers' }).task('append', async (text: string) => text, {
    onSuccess: (more) =>
      this.notes.update(1, { text: `${this.notes.item(1)()?.text.split(',')[0]}${more}` }),
  });

  constructor() {
    super({ notes: [] }, { name: 'peers' });
    const [here, there] = [new Y.Doc(), new Y.Doc()];
    here.on('update', (update: Uint8Array) => Y.applyUpdate(there, update));
    bindYDoc(this, here);
    bindYDoc(this.copy, there);
    effect(() => this.query.hasValue() && void this.append(', sent and shared'));
  }
}
