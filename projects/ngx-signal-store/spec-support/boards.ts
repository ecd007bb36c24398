import { EntityStore, SignalStore, StoreOptions } from 'ngx-signal-store';
import { bindYDoc, YDocOptions } from 'ngx-signal-store/yjs';
import { inApp } from './app';
import { docOf, exchange, sentBy } from './docs';

/** A row of a board. */
export interface Card {
  id: number | string;
  text: string;
  done?: boolean;
  due?: Date;
}

/** The state that the clients share. */
export interface Board {
  title: string;
  cards: Card[];
  meta?: Record<string, unknown>;
}

/** A board with three cards. */
export const DEFAULTS: Board = {
  title: '',
  meta: { a: 0 },
  cards: [1, 2, 3].map((id) => ({ id, text: `c${id}` })),
};

/** A board that is bound to a new document with the client id `id`. */
export function client(
  id: number,
  options: YDocOptions<Board> = {},
  storeOptions: StoreOptions<Board> = {},
  defaults = DEFAULTS,
) {
  const doc = docOf(id);
  const store = inApp(() => new SignalStore(defaults, storeOptions));
  const cards = new EntityStore(store.slice('cards'));
  const sent = sentBy(doc);
  const texts = () =>
    cards
      .snapshot()
      .map(({ text }) => text)
      .join();
  return {
    doc,
    store,
    cards,
    sent,
    texts,
    map: doc.getMap('state'),
    binding: bindYDoc(store, doc, options),
  };
}

/** What `client` returns. */
export type Client = ReturnType<typeof client>;

/** Lets each of some clients have all that the others have. */
export const sync = (...clients: Client[]) => exchange(...clients.map(({ doc }) => doc));
