import { DestroyRef, DOCUMENT, effect, inject, Injectable, signal } from '@angular/core';
import { batch, EntityStore, liveView, SignalStore, undoHistory } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import { IndexeddbPersistence } from 'y-indexeddb';
import { WebsocketProvider } from 'y-websocket';
import { Doc } from 'yjs';
import { OFFLINE_COPY } from './offline-copy';

/** The board's columns, from left to right. */
export const COLUMNS = ['To do', 'Doing', 'Done'];

/** One card. The cards of a column are in the order of the whole list. */
export interface Card {
  id: string;
  title: string;
  column: string;
}

const CARDS: Card[] = [
  { id: 'a', title: 'Open a second window', column: 'To do' },
  { id: 'b', title: 'Go offline and move a card', column: 'To do' },
  { id: 'c', title: 'Come back online', column: 'To do' },
  { id: 'd', title: 'Drag a card', column: 'Doing' },
  { id: 'e', title: 'Start the demo', column: 'Done' },
];

/** A board that everyone who opens it shares. A logout ends the binding, and the app then creates the page anew. */
@Injectable()
export class BoardStore extends SignalStore<{ cards: Card[] }> {
  readonly cards = new EntityStore(this.slice('cards'));
  readonly columns = liveView(this.cards).groupBy(({ column }) => column);
  readonly history = undoHistory(this);
  readonly connected = signal(false);
  /** The demo's switch. It outlasts a reload, and each window has its own. */
  readonly online = new SignalStore(
    { online: true },
    { name: 'board switch', persist: 'session', devtools: false },
  ).slice('online');

  readonly #doc = new Doc();
  readonly #provider = new WebsocketProvider(
    `${inject(DOCUMENT).location.origin.replace(/^http/, 'ws')}/sync`,
    'board',
    this.#doc,
    // Otherwise the tabs of one browser would talk to each other without the server.
    { disableBc: true, connect: false },
  );

  constructor() {
    super({ cards: CARDS }, { name: 'board' });
    // It ends with the document.
    new IndexeddbPersistence(OFFLINE_COPY, this.#doc);
    bindYDoc(this, this.#doc);
    effect(() => (this.online() ? this.#provider.connect() : this.#provider.disconnect()));
    this.#provider.on('status', ({ status }) => this.connected.set(status === 'connected'));
    inject(DestroyRef).onDestroy(() => {
      this.#provider.destroy();
      this.#doc.destroy();
    });
  }

  addCard(title: string): void {
    this.cards.add({ id: crypto.randomUUID(), title, column: COLUMNS[0] });
  }

  renameCard(id: string, title: string): void {
    this.cards.update(id, { title });
  }

  removeCard(id: string): void {
    this.cards.remove(id);
  }

  /** Puts a card into a column: in front of the card `next`, or at the end. */
  moveCard(id: string, column: string, next?: string): void {
    const ids = this.columns.get(column).ids();
    if (ids.includes(id) && ids[ids.indexOf(id) + 1] === next) return;
    const at = this.cards
      .ids()
      .filter((other) => other !== id)
      .findIndex((other) => other === next);
    batch(() => {
      this.cards.update(id, { column });
      this.cards.move(id, at < 0 ? Infinity : at);
    });
  }
}
