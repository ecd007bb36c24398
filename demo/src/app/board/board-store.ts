import { DestroyRef, DOCUMENT, inject, Injectable, Injector, signal } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import {
  batch,
  EntityStore,
  liveView,
  SignalStore,
  StoreRegistry,
  undoHistory,
} from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import { WebsocketProvider } from 'y-websocket';
import { Doc } from 'yjs';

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

/** A board that everyone who opens it shares. */
@Injectable()
export class BoardStore extends SignalStore<{ cards: Card[] }> {
  readonly cards = new EntityStore(this.slice('cards'));
  readonly columns = liveView(this.cards).groupBy(({ column }) => column);
  readonly history = undoHistory(this);
  readonly connected = signal(false);

  readonly #doc = new Doc();
  readonly #provider = new WebsocketProvider(
    `${inject(DOCUMENT).location.origin.replace(/^http/, 'ws')}/sync`,
    'board',
    this.#doc,
    // Otherwise the tabs of one browser would talk to each other without the server.
    { disableBc: true },
  );

  constructor() {
    super({ cards: CARDS }, { name: 'board' });
    bindYDoc(this, this.#doc);
    this.#provider.on('status', ({ status }) => this.connected.set(status === 'connected'));
    inject(DestroyRef).onDestroy(() => {
      this.#provider.destroy();
      this.#doc.destroy();
    });
    // A logout ends the binding. This board is public, so the next user gets it too.
    const injector = inject(Injector);
    inject(StoreRegistry)
      .loggedOut$.pipe(takeUntilDestroyed())
      .subscribe(() => bindYDoc(this, this.#doc, { injector }));
  }

  setOnline(online: boolean): void {
    if (online) this.#provider.connect();
    else this.#provider.disconnect();
  }

  addCard(title: string): void {
    this.cards.add({ id: crypto.randomUUID(), title, column: COLUMNS[0] });
  }

  removeCard(id: string): void {
    this.cards.remove(id);
  }

  /** Puts a card at an index of a column. */
  moveCard(id: string, column: string, index: number): void {
    const others = (ids: string[]): string[] => ids.filter((other) => other !== id);
    const next = others(this.columns.get(column).ids())[Math.max(0, index)];
    batch(() => {
      this.cards.update(id, { column });
      this.cards.move(id, next ? others(this.cards.ids()).indexOf(next) : Infinity);
    });
  }
}
