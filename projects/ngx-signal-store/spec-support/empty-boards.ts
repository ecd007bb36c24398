import { EntityStore, SignalStore } from 'ngx-signal-store';
import { bindYDoc } from 'ngx-signal-store/yjs';
import * as Y from 'yjs';
import { inApp } from './app';
import { docOf } from './docs';

interface Card {
  id: string;
  text?: string;
  more?: unknown;
}

/** Binds a board without cards to `doc`. Needs an injection context. */
export function open(doc: Y.Doc) {
  const store = new SignalStore({ title: '', cards: [] as Card[] });
  return {
    store,
    doc,
    cards: new EntityStore(store.slice('cards')),
    binding: bindYDoc(store, doc),
  };
}

/** A board without cards, bound to a new document with the client id `id`. */
export const client = (id: number) => inApp(() => open(docOf(id)));
